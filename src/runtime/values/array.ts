import { fitting, type Heap } from "./heap.js";
import { type Conversion, reference } from "./conversion.js";
import { expected, inside } from "./mismatch.js";
import type { Stored } from "./stored.js";

function readElements(heap: Heap, element: Stored, start: number, length: number): unknown[] {
  if (element.View) {
    const view = new element.View(heap.view().buffer, start, length);
    // Starting from a fraction has V8 allocate unboxed doubles at once, rather than convert to them.
    const numbers = [0.5];
    numbers.length = length;
    for (let index = 0; index < length; index++) numbers[index] = view[index];
    return numbers;
  }
  const values = new Array<unknown>(length);
  for (let index = 0; index < length; index++) {
    values[index] = element.lift(element.load(heap.view(), start + index * element.size));
  }
  return values;
}

/** Copies an array that holds only numbers. Returns false if it needs the careful way. */
function writeNumbers(
  heap: Heap,
  View: NonNullable<Stored["View"]>,
  values: unknown[],
  start: number,
  length: number,
): boolean {
  const view = new View(heap.view().buffer, start, length);
  for (let index = 0; index < length; index++) {
    const value = values[index];
    if (typeof value !== "number") return false;
    view[index] = value;
  }
  // A getter among the elements may have called into the module and made its memory grow.
  return view.buffer === heap.view().buffer;
}

/** A typed array or an allocation, for an array of numbers. */
function numbersIn(heap: Heap, element: Stored, given: unknown): unknown[] {
  const view = (heap.residents?.find(given)?.viewFor(given) ?? given) as Uint8Array;
  if (element.managed !== undefined || !ArrayBuffer.isView(view) || !("length" in view))
    throw expected("an array", given);
  // An allocation can detach a view of the module's own memory.
  return (view.buffer === heap.view().buffer ? view.slice() : view) as unknown as unknown[];
}

function listType(
  heap: Heap,
  element: Stored,
  create: (length: number) => number,
  startOf: (pointer: number) => number,
  lengthOf: (pointer: number) => number,
): Conversion {
  return reference(
    (pointer) => readElements(heap, element, startOf(pointer), lengthOf(pointer)),
    (given) => {
      const values = Array.isArray(given) ? given : numbersIn(heap, element, given);
      const { length } = values;
      const pointer = create(length);
      const start = startOf(pointer);
      if (element.View && writeNumbers(heap, element.View, values, start, length)) return pointer;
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
        throw inside(`[${index}]`, error);
      } finally {
        heap.top = Math.max(highest, heap.top);
        heap.release(mark);
      }
      return pointer;
    },
  );
}

export function arrayType(
  heap: Heap,
  element: Stored,
  layout: { data: number; length: number },
  construct: (self: 0, length: number) => number,
): Conversion {
  return listType(
    heap,
    element,
    (length) => heap.hold(construct(0, length)),
    (pointer) => heap.u32(pointer + layout.data),
    (pointer) => heap.u32(pointer + layout.length),
  );
}

export function staticArrayType(heap: Heap, element: Stored, id: number): Conversion {
  return listType(
    heap,
    element,
    (length) => heap.create(fitting(length * element.size), id),
    (pointer) => pointer,
    (pointer) => heap.sizeOf(pointer) / element.size,
  );
}
