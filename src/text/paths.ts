import path from "node:path";

/** Returns the path of `file` relative to `root`, with forward slashes on every system. */
export function portablePath(root: string, file: string, paths: path.PlatformPath = path): string {
  return paths.relative(root, file).split(paths.sep).join("/");
}

/** Vite and Vitest have forward slashes in their paths on every system. */
export function withSlashes(file: string): string {
  return file.replaceAll(path.sep, "/");
}

/** A folder and all that contain it, the nearest first. */
export function foldersAbove(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...foldersAbove(parent)];
}

/** The request by which a module in `folder` imports `file`. */
export function relativeRequest(folder: string, file: string): string {
  const relative = portablePath(folder, file);
  return /^(\.\.\/|[A-Za-z]:)/.test(relative) ? relative : `./${relative}`;
}
