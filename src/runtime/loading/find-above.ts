import { existsSync } from "fs";
import { pathToFileURL } from "url";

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
