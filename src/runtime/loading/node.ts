import { promises } from "fs";
import type { Open } from "./load.js";

/** Reads paths and `file:` URLs from disk, and fetches other URLs. */
export const openOnNode: Open = (url) => {
  const text = String(url);
  if (/^(https?|data|blob):/.test(text)) return fetch(text);
  return promises.readFile(text.startsWith("file:") ? new URL(text) : text);
};
