import type { Open } from "./load.js";

/** Looks `fetch` up late: a realm without it can still run an inlined module. */
export const openOnWeb: Open = (url) => fetch(url);
