import type { Open } from "./load.js";

/** Reads `file:` URLs from disk where there is one, and fetches the rest. */
export const openAnywhere: Open = (url) => {
  // Asked for at run time, so that one bundle can serve Node and browsers both.
  const fs = String(url).startsWith("file:") && globalThis.process?.getBuiltinModule?.("node:fs");
  return fs ? fs.promises.readFile(new URL(url)) : fetch(url);
};
