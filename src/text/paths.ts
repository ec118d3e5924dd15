import path from "node:path";

/** The path of `file` as outputs and messages give it: from `root`, with forward slashes. */
export function portablePath(root: string, file: string, paths: path.PlatformPath = path): string {
  return paths.relative(root, file).split(paths.sep).join("/");
}
