import { type AllocationState, checkSize, type Heap, hold, type Place } from "../memory/heap.js";
import { type Converter, reference } from "./converter.js";
import { expected, Mismatch, tagOf } from "./mismatch.js";

/** A converter for buffers and typed arrays, which JavaScript can also view in place. */
export interface BytesConverter extends Converter {
  heap: Heap;
  /** The class of a view of them. */
  Class: TypedArrayClass;
  /** Allocates one of that many bytes, with unspecified contents, and holds it. */
  create(bytes: number): number;
  placeOf(pointer: number): Place;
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

/** Copies a typed array. Its own `slice` would not do: that of Node's `Buffer` returns a view. */
export function copyOf<View extends ArrayBufferView>(array: View): View {
  return Uint8Array.prototype.slice.call(array) as unknown as View;
}

/** Returns what to convert for `value`, which may be a view that an allocation has made stale. */
export function sourceOf(heap: Heap, value: unknown): unknown {
  return heap.views?.get(value)?.source() ?? value;
}

/** The allocation that a value is, or is a view into, if any. */
export function findAllocation(heap: Heap, value: unknown): AllocationState | undefined {
  const state = heap.allocations?.find(value);
  if (state?.pointer === 0) throw new Mismatch("was disposed");
  return state;
}

export function bufferConverter(heap: Heap, id: number): BytesConverter {
  const create = (bytes: number): number => heap.create(checkSize(bytes), id);
  const converter = reference(
    (pointer) => new Uint8Array(heap.view().buffer, pointer, heap.sizeOf(pointer)).slice().buffer,
    (argument) => {
      const value = sourceOf(heap, argument);
      const state = findAllocation(heap, value);
      const given = state?.viewFor(value) ?? value;
      if (!ArrayBuffer.isView(given) && !tagOf(given).endsWith("ArrayBuffer"))
        throw expected("an ArrayBuffer", value);
      let bytes = bytesOf(given as ArrayBuffer);
      if (state && bytes.length === heap.sizeOf(state.buffer)) return hold(heap, state.buffer);
      // Allocating can grow the memory, which detaches a view of it.
      if (bytes.buffer === heap.view().buffer) bytes = bytes.slice();
      const pointer = create(bytes.length);
      new Uint8Array(heap.view().buffer).set(bytes, pointer);
      return pointer;
    },
  );
  const placeOf = (pointer: number): Place => ({
    buffer: pointer,
    start: pointer,
    bytes: heap.sizeOf(pointer),
  });
  return { ...converter, heap, Class: Uint8Array, create, placeOf };
}
