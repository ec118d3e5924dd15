import { checkSize, type Heap, hold, idOf } from "../memory/heap.js";
import {
  type BytesConverter,
  bytesOf,
  copyOf,
  findAllocation,
  sourceOf,
  type TypedArray,
  type TypedArrayClass,
} from "./buffer.js";
import { reference } from "./converter.js";
import { addPath, expected, tagOf } from "./mismatch.js";

/** The class's id, and the offsets of its fields. */
interface Layout {
  id: number;
  buffer: number;
  data: number;
  byteLength: number;
}

/** `Uint8Array` and `Uint8ClampedArray` are accepted for each other. */
function kindOf(name: string): string {
  return name === "Uint8ClampedArray" ? "Uint8Array" : name;
}

export function typedArrayConverter(
  heap: Heap,
  Class: TypedArrayClass,
  layout: Layout,
): BytesConverter {
  const { name, BYTES_PER_ELEMENT: size } = Class;
  const { id, data, byteLength } = layout;
  const shift = Math.log2(size);
  const element = name.startsWith("Big") ? "bigint" : "number";

  /** Creates a typed array in `buffer` at `start`, or in a new buffer if none is given. */
  const create = (bytes: number, buffer = 0, start = 0): number =>
    heap.wasm.__asc_createView(id, checkSize(bytes), buffer, start, 2 * heap.top++) >>> 0;

  // Making a view costs more than copying a few elements, so one of all memory is kept.
  let [seen, all]: [DataView?, TypedArray?] = [];
  const memory = (): TypedArray => {
    const view = heap.view();
    if (view !== seen) all = new Class((seen = view).buffer);
    return all as TypedArray;
  };

  const lift = (pointer: number): TypedArray => {
    const start = heap.u32(pointer + data);
    const bytes = heap.u32(pointer + byteLength);
    // Only a cast can misalign an array. The constructor then throws.
    if (start % size) return new Class(heap.view().buffer, start, bytes / size);
    return memory().slice(start >>> shift, (start >>> shift) + (bytes >>> shift));
  };
  const copy = (values: ArrayLike<unknown>): number => {
    const { length } = values;
    const pointer = create(length * size);
    // If allocating has grown the memory, a view that starts at address 0 is now detached.
    const source = values.length === length ? values : memory().slice(0, length);
    memory().set(source, heap.u32(pointer + data) >>> shift);
    return pointer;
  };
  const fromArray = (values: unknown[]): number =>
    copy(
      Array.from(values, (value, index) => {
        if (typeof value !== element) throw addPath(`[${index}]`, expected(`a ${element}`, value));
        return value;
      }),
    );

  const lower = (argument: unknown): number => {
    const value = sourceOf(heap, argument);
    const state = findAllocation(heap, value);
    const array = (state?.viewFor(value) ?? value) as TypedArray;
    if (Array.isArray(array)) return fromArray(array);
    if (
      !ArrayBuffer.isView(array) ||
      !(array instanceof Class || kindOf(tagOf(array)) === kindOf(name))
    )
      throw expected(`${name.startsWith("I") ? "an" : "a"} ${name}`, array);
    if (state) {
      const isWhole = idOf(heap, state.pointer) === id && array.byteLength === state.bytes;
      return isWhole
        ? hold(heap, state.pointer)
        : create(array.byteLength, state.buffer, array.byteOffset);
    }
    // A detached array has length 0. `bytesOf` throws for it.
    if (array.length === 0) bytesOf(array);
    // Allocating can detach or overwrite a view of the module's memory. Reading `buffer` is slow,
    // so it comes last.
    return copy(array.byteOffset > 0 && array.buffer === memory().buffer ? copyOf(array) : array);
  };

  return {
    ...reference(lift, lower),
    heap,
    Class,
    create,
    placeOf: (pointer) => ({
      buffer: heap.u32(pointer + layout.buffer),
      start: heap.u32(pointer + data),
      bytes: heap.u32(pointer + byteLength),
    }),
  };
}
