import { existsSync } from "node:fs";
import path from "node:path";
import { foldersAbove } from "../text/paths.js";

/**
 * Returns the nearest folder at or above this one that has a package.json, or else the folder
 * itself.
 */
export function findPackageRoot(folder: string): string {
  const above = foldersAbove(folder).slice(0, -1);
  return above.find((candidate) => existsSync(path.join(candidate, "package.json"))) ?? folder;
}

export function defaultCacheFolder(root: string): string {
  return path.join(findPackageRoot(root), "node_modules/.cache/asc-loader");
}
