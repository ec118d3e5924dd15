import type { Heap, Raw } from "./heap.js";

export interface NumberArray {
  [index: number]: number;
  readonly buffer: ArrayBufferLike;
}

/** How values of one AssemblyScript type cross the boundary. */
export interface Conversion {
  /** Bytes that a value takes as a field or an element. */
  size: number;
  /** Whether a value is a pointer to an object of the collector's. */
  managed?: boolean;
  /** WebAssembly to JavaScript. */
  lift(raw: Raw): unknown;
  /** JavaScript to WebAssembly. What it allocates is held until the call ends. */
  lower(value: unknown): Raw;
  /** Reads a field or an element, ready for `lift`. */
  load(data: DataView, address: number): Raw;
  /** Writes a result of `lower` into the object `owner`, which is 0 if it is unmanaged. */
  store(data: DataView, address: number, raw: Raw, owner: number): void;
  /** For plain numbers, the typed array that reads and writes many at once. */
  View?: new (buffer: ArrayBufferLike, offset: number, length: number) => NumberArray;
}

/** Completes the conversion of a type whose values are pointers. */
export function reference(
  heap: Heap,
  lift: (pointer: number) => unknown,
  lower: (value: unknown) => number,
  managed = true,
): Conversion {
  return {
    size: 4,
    managed,
    lift: (pointer: number) => (pointer ? lift(pointer >>> 0) : null),
    lower,
    load: (data, address) => data.getUint32(address, true),
    store(data, address, pointer: number, owner) {
      data.setUint32(address, pointer, true);
      if (managed && owner && pointer) heap.wasm.__asc_link(owner, pointer);
    },
  };
}

export function nullable(type: Conversion): Conversion {
  return {
    ...type,
    lower: (value) => (value === null || value === undefined ? 0 : type.lower(value)),
  };
}
