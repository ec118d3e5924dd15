import type { Raw } from "../memory/heap.js";

/** How values of one AssemblyScript type cross the boundary. */
export interface Converter {
  /** For a pointer: whether it is to an object of the collector's. */
  managed?: boolean;
  /** WebAssembly to JavaScript. */
  lift(raw: Raw): unknown;
  /** JavaScript to WebAssembly. What it allocates is held until the call ends. */
  lower(value: unknown): Raw;
}

/** The converter of a type whose values are pointers. */
export function reference(
  lift: (pointer: number) => unknown,
  lower: (value: unknown) => number,
  managed = true,
): Converter {
  return { managed, lift: (pointer: number) => (pointer ? lift(pointer >>> 0) : null), lower };
}

export function nullable(type: Converter): Converter {
  return {
    ...type,
    lower: (value) => (value === null || value === undefined ? 0 : type.lower(value)),
  };
}
