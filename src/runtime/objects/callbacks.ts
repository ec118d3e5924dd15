import type { AnyFunction, PointerOf } from "../converters/functions.js";
import { type Heap, idOf } from "../memory/heap.js";
import { addRoot, removeRoot } from "../memory/persistent-roots.js";

/** A JavaScript function, and the function object that represents it in the module. */
interface Entry {
  callback: AnyFunction;
  pointer: number;
  slot: number;
  /** The entries of its type. */
  byCallback: Map<AnyFunction, Entry>;
}

/** The class of a type's function objects, and its entry in the module's table. */
interface Layout {
  id: number;
  size: number;
  index: number;
}

const FEWEST_BETWEEN_PURGES = 256;
/** A purge costs a collection of the whole heap, so a larger heap waits for more functions. */
const HEAP_BYTES_PER_FUNCTION = 512;

/**
 * The JavaScript functions that have been passed to one instance.
 *
 * A function must map to the same object each time, so that object is a root. Otherwise a lookup
 * could return an object that the collector has already marked as garbage. To find the functions
 * that the module no longer uses, `purge` removes the roots during one full collection.
 */
export class Callbacks {
  private readonly entries = new Map<number, Entry>();
  private purgeAt = FEWEST_BETWEEN_PURGES;

  /** `automatic`: the collector may run at any allocation. Otherwise only the user starts a purge. */
  constructor(
    private readonly heap: Heap,
    private readonly automatic: boolean,
  ) {}

  ofType({ id, size, index }: Layout): PointerOf {
    const { heap, entries } = this;
    const byCallback = new Map<AnyFunction, Entry>();
    // After `heap.reset()`, an object is gone although it is a root.
    const isIntact = (pointer: number): boolean =>
      !heap.wasm.__asc_isFreed(pointer) &&
      idOf(heap, pointer) === id &&
      heap.u32(pointer) === index;
    return (callback) => {
      const known = byCallback.get(callback);
      if (known && isIntact(known.pointer)) return known.pointer;
      if (known) this.forget(known);
      if (this.automatic && entries.size >= this.purgeAt) this.purge();
      const pointer = heap.create(size, id);
      heap.view().setUint32(pointer, index, true);
      const earlier = entries.get(pointer);
      if (earlier) this.forget(earlier);
      const entry = { callback, pointer, slot: addRoot(heap, pointer), byCallback };
      entries.set(pointer, entry);
      byCallback.set(callback, entry);
      return pointer;
    };
  }

  functionAt(pointer: number): AnyFunction | undefined {
    return this.entries.get(pointer)?.callback;
  }

  /** The function that the module is calling. */
  find(pointer: number): AnyFunction {
    const entry = this.entries.get(pointer >>> 0);
    if (entry) return entry.callback;
    throw new TypeError(
      "A JavaScript function can be called as a value, but not by its index in the table",
    );
  }

  /** Collects all garbage, and lets go of the functions that the module no longer has. */
  purge(): void {
    const { heap, entries } = this;
    const { wasm } = heap;
    for (const { slot } of entries.values()) wasm.__asc_root(slot, 0);
    wasm.__asc_collect();
    for (const entry of entries.values()) {
      if (wasm.__asc_isFreed(entry.pointer)) this.forget(entry);
      else wasm.__asc_root(entry.slot, entry.pointer);
    }
    const forHeap = heap.view().byteLength / HEAP_BYTES_PER_FUNCTION;
    this.purgeAt = entries.size + Math.max(FEWEST_BETWEEN_PURGES, entries.size, forHeap);
  }

  private forget({ callback, pointer, slot, byCallback }: Entry): void {
    this.entries.delete(pointer);
    byCallback.delete(callback);
    removeRoot(this.heap, slot);
  }
}
