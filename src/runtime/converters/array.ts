import { checkSize, type Heap, hold } from "../memory/heap.js";
import { bytesOf, copyOf, findAllocation, sourceOf } from "./buffer.js";
import { type Converter, reference } from "./converter.js";
import { addPath, expected } from "./mismatch.js";
import type { NumberArray, Stored } from "./stored.js";

// The loops over numbers take four at a time. Node 20 does not unroll them, and is a third faster so.

function readNumbers(view: NumberArray, length: number): number[] {
  // Starting from a fraction has V8 allocate unboxed doubles at once, rather than convert to them.
  const numbers = [0.5];
  numbers.length = length;
  let index = 0;
  for (; index < length % 4; index++) numbers[index] = view[index];
  for (; index < length; index += 4) {
    numbers[index] = view[index];
    numbers[index + 1] = view[index + 1];
    numbers[index + 2] = view[index + 2];
    numbers[index + 3] = view[index + 3];
  }
  return numbers;
}

/**
 * Copies an array of numbers. Returns false if the caller must copy the elements one by one
 * instead.
 */
function writeNumbers(heap: Heap, view: NumberArray, values: unknown[], length: number): boolean {
  const put = (index: number): boolean => {
    const value = values[index];
    if (typeof value !== "number") return false;
    view[index] = value;
    return true;
  };
  let index = 0;
  for (; index < length % 4; index++) if (!put(index)) return false;
  for (; index < length; index += 4)
    if (!(put(index) && put(index + 1) && put(index + 2) && put(index + 3))) return false;
  // A getter among the elements may have called into the module and made its memory grow.
  return view.buffer === heap.view().buffer;
}

function readElements(heap: Heap, element: Stored, start: number, length: number): unknown[] {
  if (element.View) return readNumbers(new element.View(heap.view().buffer, start, length), length);
  const values = new Array<unknown>(length);
  for (let index = 0; index < length; index++) {
    values[index] = element.lift(element.load(heap.view(), start + index * element.size));
  }
  return values;
}

/** A typed array or an allocation, for an array of numbers. */
function numbersIn(heap: Heap, element: Stored, argument: unknown): unknown[] {
  const given = sourceOf(heap, argument);
  const view = (findAllocation(heap, given)?.viewFor(given) ?? given) as Uint8Array;
  if (element.managed !== undefined || !ArrayBuffer.isView(view) || !("length" in view))
    throw expected("an array", given);
  // A detached array has length 0. `bytesOf` throws for it.
  if (view.length === 0) bytesOf(view);
  // Allocating can grow the memory, which detaches a view of it.
  return (view.buffer === heap.view().buffer ? copyOf(view) : view) as unknown as unknown[];
}

function listConverter(
  heap: Heap,
  element: Stored,
  create: (length: number) => number,
  startOf: (pointer: number) => number,
  lengthOf: (pointer: number) => number,
): Converter {
  return reference(
    (pointer) => readElements(heap, element, startOf(pointer), lengthOf(pointer)),
    (given) => {
      const values = Array.isArray(given) ? given : numbersIn(heap, element, given);
      const { length } = values;
      const pointer = create(length);
      const start = startOf(pointer);
      const view = element.View && new element.View(heap.view().buffer, start, length);
      if (view && writeNumbers(heap, view, values, length)) return pointer;
      const mark = heap.top;
      let [index, highest] = [0, mark];
      try {
        for (; index < length; index++) {
          const raw: unknown = element.lower(values[index]);
          element.store(heap.view(), start + index * element.size, raw, pointer);
          // The next element writes over these slots, which saves emptying them.
          highest = Math.max(highest, heap.top);
          heap.top = mark;
        }
      } catch (error) {
        throw addPath(`[${index}]`, error);
      } finally {
        heap.top = Math.max(highest, heap.top);
        heap.release(mark);
      }
      return pointer;
    },
  );
}

export function arrayConverter(
  heap: Heap,
  element: Stored,
  layout: { data: number; length: number },
  construct: (self: 0, length: number) => number,
): Converter {
  return listConverter(
    heap,
    element,
    (length) => hold(heap, construct(0, length)),
    (pointer) => heap.u32(pointer + layout.data),
    (pointer) => heap.u32(pointer + layout.length),
  );
}

export function staticArrayConverter(heap: Heap, element: Stored, id: number): Converter {
  return listConverter(
    heap,
    element,
    (length) => heap.create(checkSize(length * element.size), id),
    (pointer) => pointer,
    (pointer) => heap.sizeOf(pointer) / element.size,
  );
}
