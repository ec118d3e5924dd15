/// <reference lib="esnext.disposable" preserve="true" />
// Buffers that stay in a module's memory while JavaScript sees them, from `allocate` or `@js.view`.
import type { BytesConverter } from "../converters/buffer.js";
import type { Converter } from "../converters/converter.js";
import { DISPOSE, WRITTEN_DISPOSE } from "../objects/dispose.js";
import { markAsTarget, targetOf } from "../objects/proxy-target.js";
import type { AllocationState, Heap } from "./heap.js";
import { addRoot, removeRoot } from "./persistent-roots.js";

/** Bytes in a module's memory. Functions that take that kind of array accept them uncopied. */
export interface Allocation<View> {
  /** The elements. Read this anew after each call into the module, which may move its memory. */
  readonly view: View;
  /** Lets the module's collector free the array. */
  dispose(): void;
  [Symbol.dispose](): void;
}

/** The allocations of one object share a root, so that reading a marked field again costs nothing. */
interface Root {
  slot: number;
  count: number;
  state: AllocationState;
  /** The latest of its `Readers`. */
  readers?: WeakRef<Readers>;
}

/**
 * Shared by the allocations that come from reading one object in a field or a global. Nobody disposes
 * of `image.pixels` in `image.pixels.view`, so their share of the root ends when this is collected.
 */
interface Readers {
  share: { root: Root; count: number };
}

/**
 * The object or the instance that a view was read from. It keeps the view's `Readers` from being
 * collected, because a `subarray` does not. A record needs none, as the view is its property.
 */
export interface ViewOwner {
  views?: Set<object>;
}

// Written as a closure in `add`, this would keep the first allocation of each root alive.
const viewOfPart = (part: unknown): ArrayBufferView => part as ArrayBufferView;

export class Allocations implements ViewOwner {
  declare views?: Set<object>;
  /** Keyed by each allocation, and by each view that it has returned. */
  private readonly known = new WeakMap<object, AllocationState>();
  private readonly roots = new Map<number, Root>();
  private readonly collected = new FinalizationRegistry<Readers["share"]>(({ root, count }) => {
    if (count > 0) this.release(root, count);
  });

  constructor(private readonly heap: Heap) {}

  find(value: unknown): AllocationState | undefined {
    const known = this.known.get(value as object);
    if (known) return known;
    if (!ArrayBuffer.isView(value)) return this.known.get(targetOf(value) as object);
    if (value.buffer !== this.heap.view().buffer) return undefined;
    const [first, end] = [value.byteOffset, value.byteOffset + value.byteLength];
    for (const { state } of this.roots.values()) {
      if (state.start <= first && end <= state.start + state.bytes) return state;
    }
    return undefined;
  }

  private release(root: Root, count: number): void {
    root.count -= count;
    if (root.count > 0) return;
    this.roots.delete(root.state.pointer);
    removeRoot(this.heap, root.slot);
  }

  private addReader(root: Root): Readers {
    let readers = root.readers?.deref();
    if (!readers) {
      readers = { share: { root, count: 0 } };
      root.readers = new WeakRef(readers);
      this.collected.register(readers, readers.share);
    }
    readers.share.count++;
    return readers;
  }

  /** With `isWeak`, it also ends when JavaScript has collected it, its views and its owner. */
  add(
    { Class, placeOf }: BytesConverter,
    pointer: number,
    isWeak: boolean,
    owner?: ViewOwner,
  ): Allocation<ArrayBufferView> {
    const { heap, known, roots } = this;
    const place = placeOf(pointer);
    const root = roots.get(pointer) ?? {
      slot: addRoot(heap, pointer),
      count: 0,
      state: { ...place, pointer, viewFor: viewOfPart },
    };
    root.count++;
    root.state = { ...root.state, ...place };
    roots.set(pointer, root);
    const readers = isWeak ? this.addReader(root) : undefined;
    if (readers && owner) (owner.views ??= new Set()).add(readers);

    const state: AllocationState = { ...place, pointer, viewFor: () => allocation.view };
    let view: ArrayBufferView | undefined;
    const dispose = (): void => {
      if (!state.pointer) return;
      state.pointer = 0;
      if (readers && --readers.share.count === 0) owner?.views?.delete(readers);
      this.release(root, 1);
    };
    const allocation = {
      get view(): ArrayBufferView {
        if (!state.pointer) throw new TypeError(`This ${Class.name} was disposed`);
        const { buffer } = heap.view();
        if (view?.buffer !== buffer) {
          view = new Class(buffer, place.start, place.bytes / Class.BYTES_PER_ELEMENT);
          known.set(view, state);
        }
        return view;
      },
      dispose,
      [DISPOSE]: dispose,
      [WRITTEN_DISPOSE]: dispose,
    } as unknown as Allocation<ArrayBufferView>;
    known.set(allocation, state);
    markAsTarget(allocation);
    return allocation;
  }
}

function allocationsOf(heap: Heap): Allocations {
  return (heap.allocations ??= new Allocations(heap)) as Allocations;
}

export function createAllocation(
  type: BytesConverter,
  pointer: number,
): Allocation<ArrayBufferView> {
  return allocationsOf(type.heap).add(type, pointer, false);
}

/** The converter of a value that is marked `@js.view`. `isProperty`: it is not a function's result. */
export function viewConverter(
  type: BytesConverter,
  isProperty: boolean,
): Converter & { liftFrom(pointer: number, owner?: ViewOwner): unknown } {
  const lift = (pointer: number, owner?: ViewOwner): unknown =>
    pointer ? allocationsOf(type.heap).add(type, pointer >>> 0, isProperty, owner) : null;
  return {
    ...type,
    lift: (pointer: number) => lift(pointer),
    liftFrom: (pointer, owner = allocationsOf(type.heap)) => lift(pointer, owner),
  };
}
