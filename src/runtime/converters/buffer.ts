import { type Conversion, reference } from "./converter.js";
import { fitting, type Heap, hold } from "../memory/heap.js";
import { expected, Mismatch, tagOf } from "./mismatch.js";
import type { Resident } from "../memory/allocations.js";

/** A conversion whose values are bytes, which JavaScript can also see where they are. */
export interface BytesConversion extends Conversion {
  heap: Heap;
  /** The class of a view of them. */
  Class: TypedArrayClass;
  /** Makes one of that many bytes, which may be any, and holds it. */
  create(bytes: number): number;
  placeOf(pointer: number): { buffer: number; start: number; bytes: number };
}

export interface TypedArray extends ArrayBufferView {
  length: number;
  [index: number]: unknown;
  set(values: ArrayLike<unknown>, start: number): void;
  slice(start?: number, end?: number): TypedArray;
}

export interface TypedArrayClass {
  new (buffer: ArrayBufferLike, offset?: number, length?: number): TypedArray;
  name: string;
  BYTES_PER_ELEMENT: number;
}

/** The bytes of a buffer or of a view. */
export function bytesOf(value: ArrayBufferView | ArrayBufferLike): Uint8Array {
  try {
    return ArrayBuffer.isView(value)
      ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
      : new Uint8Array(value);
  } catch {
    throw new Mismatch("is a view of a detached buffer: it was transferred, or its memory grew");
  }
}

/** The allocation that a value is, or is a view into, if any. */
export function residentOf(heap: Heap, value: unknown): Resident | undefined {
  const resident = heap.residents?.find(value);
  if (resident?.pointer === 0) throw new Mismatch("was disposed");
  return resident;
}

export function bufferType(heap: Heap, id: number): BytesConversion {
  const create = (bytes: number): number => heap.create(fitting(bytes), id);
  const conversion = reference(
    (pointer) => new Uint8Array(heap.view().buffer, pointer, heap.sizeOf(pointer)).slice().buffer,
    (value) => {
      const resident = residentOf(heap, value);
      const given = resident?.viewFor(value) ?? value;
      if (!ArrayBuffer.isView(given) && !tagOf(given).endsWith("ArrayBuffer"))
        throw expected("an ArrayBuffer", value);
      let bytes = bytesOf(given as ArrayBuffer);
      if (resident && bytes.length === heap.sizeOf(resident.buffer))
        return hold(heap, resident.buffer);
      // An allocation can detach every view of the module's own memory.
      if (bytes.buffer === heap.view().buffer) bytes = bytes.slice();
      const pointer = create(bytes.length);
      new Uint8Array(heap.view().buffer).set(bytes, pointer);
      return pointer;
    },
  );
  const placeOf: BytesConversion["placeOf"] = (pointer) => ({
    buffer: pointer,
    start: pointer,
    bytes: heap.sizeOf(pointer),
  });
  return { ...conversion, heap, Class: Uint8Array, create, placeOf };
}
