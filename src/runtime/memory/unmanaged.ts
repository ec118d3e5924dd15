import type { Storage } from "../converters/record.js";
import type { Heap } from "./heap.js";
import { addRoot, removeRoot } from "./persistent-roots.js";

/** The allocator sets this bit of the word before a block when it frees the block. */
const FREE = 1;
const STAMP_BYTES = 8;

interface Copy {
  record: number;
  /** A number that is written after the record, and that a later use of the block overwrites. */
  stamp: number;
  roots: number[];
}

/**
 * Storage for copies of an `@unmanaged` class. The collector does not scan such an object, so its
 * fields are roots until the module frees it. Freed copies are looked for whenever the number of
 * copies has doubled.
 */
export function unmanagedStorage(heap: Heap, size: number): Storage {
  const copies = new Map<number, Copy>();
  let sweepAt = 0;

  const forget = ({ record, roots }: Copy): void => {
    for (const slot of roots) removeRoot(heap, slot);
    copies.delete(record);
  };
  const isFreed = ({ record, stamp }: Copy): boolean =>
    (heap.u32(record - 4) & FREE) > 0 || heap.view().getFloat64(record + size) !== stamp;

  return {
    managed: false,
    create() {
      if (copies.size >= sweepAt) {
        for (const copy of copies.values()) if (isFreed(copy)) forget(copy);
        sweepAt = 2 * copies.size + 16;
      }
      const record = heap.wasm.__asc_allocate(size + STAMP_BYTES) >>> 0;
      const earlier = copies.get(record);
      if (earlier) forget(earlier);
      return record;
    },
    addRoot(record, type, field) {
      if (!type.managed || !field) return;
      const copy: Copy = copies.get(record) ?? { record, stamp: Math.random(), roots: [] };
      copies.set(record, copy);
      heap.view().setFloat64(record + size, copy.stamp);
      copy.roots.push(addRoot(heap, field));
    },
  };
}
