import type { RawFunction } from "../memory/heap.js";
import { find } from "./link.js";

/**
 * Provides an import from a global function such as `Date.now`. The result of `callByPath` looks it up
 * at each call, so that fake timers and spies reach a module that is already running. If it is gone by
 * then, that calls the one that was found.
 */
export function globalFunction(path: string, callByPath: (found: unknown) => RawFunction): unknown {
  const found = find(globalThis, path);
  const byPath = path
    .split(".")
    .reduce<unknown>((owner, name) => (owner as Record<string, unknown>)?.[name], globalThis);
  // A property's own name may have a dot. `link` reports what is missing, or not a function.
  return found && typeof byPath === "function" ? callByPath(found) : found;
}
