import type * as Vite from "vite" with { "resolution-mode": "import" };

export type { Vite };
