import type { Heap, Raw } from "../memory/heap.js";
import type { Converter } from "./converter.js";

export interface NumberArray {
  [index: number]: number;
  readonly buffer: ArrayBufferLike;
}

/** The converter of a field or an element, which also knows how it lies in memory. */
export interface Stored extends Converter {
  size: number;
  /** Reads one, ready for `lift`. */
  load(data: DataView, address: number): Raw;
  /** Writes a result of `lower` into the object `owner`, which is left out if it is unmanaged. */
  store(data: DataView, address: number, raw: Raw, owner?: number): void;
  /** For plain numbers, the typed array that reads and writes many at once. */
  View?: new (buffer: ArrayBufferLike, offset: number, length: number) => NumberArray;
}

export function storedPointer(heap: Heap, { managed, lift, lower }: Converter): Stored {
  return {
    size: 4,
    managed,
    lift,
    lower,
    load: (data, address) => data.getUint32(address, true),
    store(data, address, pointer: number, owner) {
      data.setUint32(address, pointer, true);
      if (managed && owner && pointer) heap.wasm.__asc_link(owner, pointer);
    },
  };
}
