// For `@js.inout`: copies a function's changes back to the caller's object.
import type { Heap } from "../memory/heap.js";
import { type BytesConverter, bytesOf, type TypedArrayClass } from "./buffer.js";
import type { Converter } from "./converter.js";
import { tagOf } from "./mismatch.js";

function assign(target: unknown[], values: ArrayLike<unknown>): void {
  for (let index = 0; index < values.length; index++) target[index] = values[index];
}

/** If `given` is an allocation or one of its views, returns a current view of it. */
function current(heap: Heap, given: unknown): unknown {
  const state = heap.allocations?.find(given);
  return state?.pointer ? state.viewFor(given) : given;
}

/**
 * Returns a function that returns the caller's object. A view of the module's memory is created
 * again, since the memory may have grown.
 */
function followGrowth(heap: Heap, given: unknown): () => unknown {
  const view = current(heap, given);
  if (!ArrayBuffer.isView(view) || view.buffer !== heap.view().buffer) return () => view;
  const { byteOffset, length = view.byteLength } = view as Uint8Array;
  const Class = (globalThis as unknown as Record<string, TypedArrayClass>)[tagOf(view)];
  return () => new Class(heap.view().buffer, byteOffset, length);
}

/**
 * Call this before the value is converted. It returns a function that copies back from a pointer.
 */
export function copyBytesBack(
  { heap, Class, placeOf }: BytesConverter,
  given: unknown,
): (pointer: number) => void {
  const targetNow = followGrowth(heap, given);
  return (pointer) => {
    if (!pointer || given === undefined) return;
    const { start, bytes } = placeOf(pointer);
    const [{ buffer }, target] = [heap.view(), targetNow()];
    if (Array.isArray(target)) {
      assign(
        target,
        new Class(buffer, start, bytes / Class.BYTES_PER_ELEMENT) as unknown as number[],
      );
      return;
    }
    const own = bytesOf(target as ArrayBufferView);
    if (own.buffer !== buffer || own.byteOffset !== start)
      own.set(new Uint8Array(buffer, start, bytes));
  };
}

/** The same for an array, whose length the function may have changed. `place` names it in an error. */
export function copyElementsBack(
  heap: Heap,
  type: Converter,
  given: unknown,
  place: string,
): (pointer: number) => void {
  const targetNow = followGrowth(heap, given);
  return (pointer) => {
    if (!pointer || given === undefined) return;
    const values = type.lift(pointer) as unknown[];
    const target = targetNow() as unknown[];
    if (Array.isArray(target)) target.length = values.length;
    if (target.length !== values.length)
      throw new RangeError(
        `${place} has ${values.length} elements now, but a typed array cannot be resized`,
      );
    assign(target, values);
  };
}
