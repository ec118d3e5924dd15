import path from "node:path";
import { portablePath } from "../../text/paths.js";

/**
 * Whether a file is AssemblyScript, for integrations without rules. `include` lists folders
 * relative to `root`.
 */
export function isSource(root: string, file: string, include?: string[]): boolean {
  if (!file.endsWith(".ts") || file.endsWith(".d.ts")) return false;
  return include
    ? include.some((folder) => file.startsWith(path.join(path.resolve(root, folder), path.sep)))
    : portablePath(root, file).split("/").includes("assembly");
}

/** Splits a module id or a request into its path and its query. */
export function splitQuery(request: string): [path: string, query: string] {
  const start = request.lastIndexOf("?");
  return start < 0 ? [request, ""] : [request.slice(0, start), request.slice(start)];
}
