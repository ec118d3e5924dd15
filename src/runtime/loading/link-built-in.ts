// A small version of `link.ts` for the many modules that import only `abort`, `trace` or `seed`.
import type { Heap, RawFunction } from "../memory/heap.js";
import type { Imports, Mode } from "./load.js";

/** `abort`, `trace` or `seed`: the caller's, or else `standard`. */
export function linkBuiltIn(
  given: Imports | undefined,
  mode: Mode | undefined,
  heap: Heap | undefined,
  name: string,
  standard: RawFunction,
  adapt: (host: RawFunction) => RawFunction,
): RawFunction {
  const env = given?.env as Record<string, RawFunction | undefined> | undefined;
  const own = env?.[name];
  // WebAssembly itself rejects a value that is not a function, and names the import.
  if (own !== undefined && typeof own !== "function") return own;
  // Where `adapt` is called only once, webpack's minifier moves it in here and mixes up its variables.
  const host = own ? (mode?.pointers ? own.bind(env) : adapt(own.bind(env))) : adapt(standard);
  return heap?.guard(host) ?? host;
}
