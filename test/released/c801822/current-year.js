globalThis.currentYear = () => 2001;
