import type { Heap } from "./heap.js";
import { stableBytes } from "./buffer.js";
import { type Conversion, reference } from "./conversion.js";
import { expected, Mismatch, tagOf } from "./mismatch.js";

interface TypedArray extends ArrayBufferView {
  length: number;
  slice(): TypedArray;
}

interface TypedArrayClass {
  new (buffer: ArrayBufferLike, offset: number, length: number): TypedArray;
  name: string;
  BYTES_PER_ELEMENT: number;
}

/** An array in WebAssembly memory. Its `pointer` is 0 once it is disposed. */
export interface Resident {
  pointer: number;
}

export interface TypedArrayConversion extends Conversion {
  heap: Heap;
  /** The objects and views that `allocate` gave out, which cross without a copy. */
  residents: WeakMap<object, Resident>;
  create(length: number): number;
  viewOf(pointer: number): TypedArray;
}

export function typedArrayType(
  heap: Heap,
  Class: TypedArrayClass,
  layout: { data: number; byteLength: number },
  construct: (self: 0, length: number) => number,
): TypedArrayConversion {
  const residents = new WeakMap<object, Resident>();
  const create = (length: number): number => heap.hold(construct(0, length));
  const viewOf = (pointer: number): TypedArray =>
    new Class(
      heap.view().buffer,
      heap.u32(pointer + layout.data),
      heap.u32(pointer + layout.byteLength) / Class.BYTES_PER_ELEMENT,
    );
  const lower = (value: unknown): number => {
    const resident = residents.get(value as object);
    if (resident) {
      if (!resident.pointer) throw new Mismatch("was disposed");
      return heap.hold(resident.pointer);
    }
    if (!ArrayBuffer.isView(value) || tagOf(value) !== Class.name) {
      throw expected(`${Class.name.startsWith("I") ? "an" : "a"} ${Class.name}`, value);
    }
    let bytes: Uint8Array;
    try {
      bytes = stableBytes(heap, new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
    } catch {
      throw new Mismatch("is a view of a detached buffer: it was transferred, or its memory grew");
    }
    const pointer = create(bytes.length / Class.BYTES_PER_ELEMENT);
    new Uint8Array(heap.view().buffer).set(bytes, heap.u32(pointer + layout.data));
    return pointer;
  };
  const conversion = reference(heap, (pointer) => viewOf(pointer).slice(), lower);
  return { ...conversion, heap, residents, create, viewOf };
}
