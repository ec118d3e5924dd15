// An argument may be a view of the module's own memory. Converting an earlier argument allocates,
// which can grow the memory and so detach the view, or overwrite what it shows. So such views are
// located before anything is allocated.
import { bytesOf, copyOf, type TypedArrayClass } from "../converters/buffer.js";
import type { Converter } from "../converters/converter.js";
import { tagOf } from "../converters/mismatch.js";
import type { Heap, LocatedView } from "./heap.js";

/** Calls `visit` with each part of a value that can be or contain a view. The glue generates these. */
export type FindViews = (value: never, visit: Visit) => void;

/** `findViews` is left out for a part that can only be a view itself. */
type Visit = (part: unknown, findViews?: FindViews) => void;

// A view's own constructor may be a subclass that takes other arguments, as Node's `Buffer` is.
// prettier-ignore
const CLASSES = [
  Int8Array, Uint8Array, Uint8ClampedArray, Int16Array, Uint16Array, Int32Array, Uint32Array,
  Float32Array, Float64Array, BigInt64Array, BigUint64Array, DataView,
];

/** If `value` is a view of the module's memory, returns a function that creates that view again. */
export function trackView(heap: Heap, value: unknown): (() => ArrayBufferView) | undefined {
  if (!ArrayBuffer.isView(value) || value.buffer !== heap.view().buffer) return undefined;
  const { byteOffset, length = value.byteLength } = value as Uint8Array;
  const Class = CLASSES.find(({ name }) => name === tagOf(value)) as unknown as TypedArrayClass;
  return Class && (() => new Class(heap.view().buffer, byteOffset, length));
}

function locate(heap: Heap, value: unknown): LocatedView | undefined {
  const isWholeMemory = value === heap.view().buffer;
  const target = trackView(heap, isWholeMemory ? new Uint8Array(value as ArrayBuffer) : value);
  if (!target) return undefined;
  const allocation = heap.allocations?.find(value);
  // The converter reports an allocation that was disposed.
  if (allocation) return allocation.pointer ? { source: target, target } : undefined;
  // A `DataView` and the whole memory are only accepted as a buffer.
  const isTypedArray = !isWholeMemory && tagOf(value) !== "DataView";
  const copy = isTypedArray ? copyOf(target()) : copyOf(bytesOf(target())).buffer;
  return { source: () => copy, target };
}

/** Returns the converter to use for `value`. Call this before any argument is converted. */
export function locateViews(
  heap: Heap,
  type: Converter,
  value: unknown,
  findViews?: FindViews,
): Converter {
  let views: Map<unknown, LocatedView> | undefined;
  const add = (part: unknown): void => {
    const located = locate(heap, part);
    if (located) (views ??= new Map()).set(part, located);
  };
  if (findViews) forEachView(value, findViews, add);
  else add(value);
  if (!views) return type;

  const lower = (given: unknown): unknown => {
    const outer = heap.views;
    heap.views = views;
    try {
      return type.lower(given);
    } finally {
      heap.views = outer;
    }
  };
  return { ...type, lower };
}

/** Uses a queue, because records can nest deeper than the call stack, and can be cyclic. */
function forEachView(value: unknown, findViews: FindViews, found: (part: unknown) => void): void {
  const visited = new Map<FindViews, Set<unknown>>();
  const queue: [unknown, FindViews][] = [];
  const visit: Visit = (part, find) => {
    if (typeof part !== "object" || part === null) return;
    if (!find) return found(part);
    const seen = visited.get(find) ?? new Set();
    if (seen.has(part)) return;
    visited.set(find, seen.add(part));
    queue.push([part, find]);
  };
  visit(value, findViews);
  for (const [part, find] of queue) find(part as never, visit);
}

/** The elements of an array or a `Set`, or the keys or values of a `Map`. None for a wrong type. */
export function elementsOf(value: unknown, method: "keys" | "values"): Iterable<unknown> {
  return /^(Array|Map|Set)$/.test(tagOf(value)) ? (value as Set<unknown>)[method]() : [];
}

/** The converter of a value with views inside that is converted alone, such as a host function's result. */
export function withViews(heap: Heap, type: Converter, findViews: FindViews): Converter {
  return { ...type, lower: (value) => locateViews(heap, type, value, findViews).lower(value) };
}
