import type { Heap, RawFunction } from "../memory/heap.js";
import type { Imports, Mode } from "./load.js";

/** One import of a binary, as the generated code describes it. */
export interface ImportDescription {
  module: string;
  name: string;
  /** Its name in the binary, if another import has taken `name`. */
  key?: string;
  /** Where to look if the caller leaves it out: a bundled module, or the global object. */
  from?: object;
  /** Makes it, if the caller leaves it out. */
  make?: () => unknown;
  /** For an optional function: takes its place if it is nowhere. */
  otherwise?: () => unknown;
  /** A memory or table, which a translated module does not import. */
  storage?: boolean;
  /** For a function: wraps it in the conversions of its arguments and result. */
  adapt?: (host: RawFunction) => RawFunction;
  /** For a constant of a small integer type: wraps a number to its range. */
  narrow?: (value: number) => number;
}

/** Reads `name`, or else follows it as a path, as in `console.log`. Methods keep their `this`. */
export function find(owner: unknown, name: string): unknown {
  if (owner === undefined || owner === null) return undefined;
  const value = (owner as Record<string, unknown>)[name];
  if (value !== undefined && value !== ({} as Record<string, unknown>)[name]) {
    return typeof value === "function" ? value.bind(owner) : value;
  }
  const dot = name.indexOf(".");
  if (dot < 0) return undefined;
  return find((owner as Record<string, unknown>)[name.slice(0, dot)], name.slice(dot + 1));
}

/** Builds the import object. The caller's objects are only read, never listed, copied or changed. */
export function link(
  given: Imports | undefined,
  mode: Mode | undefined,
  heap: Heap | undefined,
  descriptions: ImportDescription[],
): WebAssembly.Imports {
  const imports = Object.create(null) as Record<string, Record<string, unknown>>;
  const missing = new Set<string>();
  for (const {
    module,
    name,
    key = name,
    from,
    make,
    otherwise,
    storage,
    adapt,
    narrow,
  } of descriptions) {
    if (storage && mode?.translated) continue;
    const own = find(given?.[module], name);
    let value = own !== undefined ? own : from ? find(from, name) : make?.();
    if (value === undefined) value = otherwise;
    if (value === undefined) {
      missing.add(`${module}.${name}`);
    } else if (adapt && typeof value !== "function") {
      missing.add(`${module}.${name} (not a function)`);
    } else if (adapt) {
      const host = own && mode?.pointers ? (own as RawFunction) : adapt(value as RawFunction);
      value = heap ? heap.guard(host) : host;
    } else if (narrow && typeof value === "number") {
      value = narrow(value);
    }
    (imports[module] ??= Object.create(null) as Record<string, unknown>)[key] = value;
  }
  if (missing.size > 0) {
    const message = `Missing imports: ${[...missing].join(", ")}. Pass them as { module: { name } }.`;
    throw mode?.translated ? new Error(message) : new WebAssembly.LinkError(message);
  }
  return imports as WebAssembly.Imports;
}
