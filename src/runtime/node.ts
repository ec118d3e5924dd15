import { existsSync, promises } from "fs";
import { pathToFileURL } from "url";
import type { Open } from "./load.js";

/** Reads paths and `file:` URLs from disk, and fetches other URLs. */
export const openOnNode: Open = (url) => {
  const text = String(url);
  if (/^(https?|data|blob):/.test(text)) return fetch(text);
  return promises.readFile(text.startsWith("file:") ? new URL(text) : text);
};

/**
 * Finds an asset from the folder of a chunk that has no chunk loading, and so does not know how
 * deep in the output folder it lies.
 */
export function findAbove(chunkFolder: string, asset: string): string {
  const start = pathToFileURL(`${chunkFolder}/`);
  for (let folder = start; ; folder = new URL("..", folder)) {
    const url = new URL(asset, folder);
    if (existsSync(url)) return url.href;
    if (new URL("..", folder).href === folder.href) return new URL(asset, start).href;
  }
}
