// Roots that last until they are removed. They use the odd slots of the heap's table of roots.
import type { Heap } from "./heap.js";

/** Keeps an object alive until `removeRoot` is called with the result. */
export function addRoot(heap: Heap, pointer: number): number {
  const slots = (heap.persistentSlots ??= { count: 0, free: [] });
  const slot = slots.free.pop() ?? 2 * slots.count++ + 1;
  heap.wasm.__asc_root(slot, pointer);
  return slot;
}

export function removeRoot(heap: Heap, slot: number): void {
  heap.wasm.__asc_root(slot, 0);
  heap.persistentSlots?.free.push(slot);
}
