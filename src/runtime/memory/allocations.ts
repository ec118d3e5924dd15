/// <reference lib="esnext.disposable" preserve="true" />
// Buffers that stay in a module's memory while JavaScript sees them, from `allocate` or `@js.view`.
import type { BytesConverter } from "../converters/buffer.js";
import type { Converter } from "../converters/converter.js";
import type { AllocationState, Heap } from "./heap.js";
import { addRoot, removeRoot } from "./persistent-roots.js";

/** Bytes in a module's memory. Functions that take that kind of array accept them uncopied. */
export interface Allocation<View> {
  /** The elements. Read this anew after each call into the module, which may move its memory. */
  readonly view: View;
  /** Returns the array up to the module's collector. */
  dispose(): void;
  [Symbol.dispose](): void;
}

/** The allocations of one object share a root, so that reading a marked field again costs nothing. */
interface Root {
  slot: number;
  count: number;
  state: AllocationState;
}

export class Allocations {
  /** Keyed by each allocation, and by each view that it has returned. */
  private readonly known = new WeakMap<object, AllocationState>();
  private readonly roots = new Map<number, Root>();

  constructor(private readonly heap: Heap) {}

  find(value: unknown): AllocationState | undefined {
    const known = this.known.get(value as object);
    if (known || !ArrayBuffer.isView(value) || value.buffer !== this.heap.view().buffer)
      return known;
    const [first, end] = [value.byteOffset, value.byteOffset + value.byteLength];
    for (const { state } of this.roots.values()) {
      if (state.start <= first && end <= state.start + state.bytes) return state;
    }
    return undefined;
  }

  add({ Class, placeOf }: BytesConverter, pointer: number): Allocation<ArrayBufferView> {
    const { heap, known, roots } = this;
    const place = placeOf(pointer);
    const root = roots.get(pointer) ?? {
      slot: addRoot(heap, pointer),
      count: 0,
      state: { ...place, pointer, viewFor: (part) => part as ArrayBufferView },
    };
    root.count++;
    root.state = { ...root.state, ...place };
    roots.set(pointer, root);

    const state: AllocationState = { ...place, pointer, viewFor: () => allocation.view };
    let view: ArrayBufferView | undefined;
    const dispose = (): void => {
      if (state.pointer && --root.count === 0) {
        roots.delete(pointer);
        removeRoot(heap, root.slot);
      }
      state.pointer = 0;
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
      [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: dispose,
    } as unknown as Allocation<ArrayBufferView>;
    known.set(allocation, state);
    return allocation;
  }
}

export function createAllocation(
  type: BytesConverter,
  pointer: number,
): Allocation<ArrayBufferView> {
  const allocations = (type.heap.allocations ??= new Allocations(type.heap)) as Allocations;
  return allocations.add(type, pointer);
}

/** The converter of a value that is marked `@js.view`. */
export function viewConverter(type: BytesConverter): Converter {
  return {
    ...type,
    lift: (pointer: number) => (pointer ? createAllocation(type, pointer >>> 0) : null),
  };
}
