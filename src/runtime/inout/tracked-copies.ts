import type { Converter } from "../converters/converter.js";
import { lower } from "../converters/mismatch.js";
import type { Heap } from "../memory/heap.js";
import { addRoot, removeRoot } from "../memory/persistent-roots.js";
import { trackView } from "../memory/views.js";

/** Writes what the module has left in a copy to the caller's object. */
export type CopyBack = (copy: Copy) => void;

/** An object that the caller has passed, and its copy in the module. */
export interface Copy {
  type: Converter;
  original: unknown;
  /** The original. For an allocation or a view of the module's memory, a view that is valid now. */
  target(): unknown;
  pointer: number;
  /** Names the parameter in messages. */
  place: string;
  copyBack: CopyBack;
}

/** Remembers, for the length of one call, which object of the caller's each copy was made from. */
export class TrackedCopies {
  readonly copies: Copy[] = [];
  private readonly roots: number[] = [];
  private readonly byPointer = new Map<Converter, Map<number, unknown>>();
  private place = "";

  constructor(readonly heap: Heap) {}

  /** Converts a whole argument, and tracks the copies that this makes. */
  lowerArgument(type: Converter, value: unknown, place: string): unknown {
    this.place = place;
    return this.whileActive(() => lower(type, value, place));
  }

  lower(type: Converter, original: unknown, copyBack: CopyBack): number {
    const { heap, place, roots } = this;
    const given = heap.views?.get(original)?.target() ?? original;
    const allocation = heap.allocations?.find(given);
    const view = allocation?.pointer ? allocation.viewFor(given) : given;
    const target = trackView(heap, view) ?? (() => view);
    const pointer = type.lower(original) as number;
    // The function may drop the copy, and a callback may dispose of the allocation.
    if (type.managed) roots.push(addRoot(heap, pointer));
    if (allocation?.pointer) roots.push(addRoot(heap, allocation.pointer));
    this.copies.push({ type, original, target, pointer, place, copyBack });
    this.valuesOf(type).set(pointer, original);
    return pointer;
  }

  /** Returns the caller's own object for a copy of it, and one new object for each other pointer. */
  lift(type: Converter, pointer: number): unknown {
    const values = this.valuesOf(type);
    if (!values.has(pointer)) values.set(pointer, type.lift(pointer));
    return values.get(pointer);
  }

  release(): void {
    for (const slot of this.roots) removeRoot(this.heap, slot);
  }

  protected whileActive<Result>(run: () => Result): Result {
    const { heap } = this;
    const outer = heap.trackedCopies;
    heap.trackedCopies = this;
    try {
      return run();
    } finally {
      heap.trackedCopies = outer;
    }
  }

  protected valuesOf(type: Converter): Map<number, unknown> {
    if (!this.byPointer.has(type)) this.byPointer.set(type, new Map());
    return this.byPointer.get(type) as Map<number, unknown>;
  }
}

/** The converter of a copied type that occurs in an argument whose copies are tracked. */
export function tracked(heap: Heap, type: Converter, copyBack: CopyBack): Converter {
  const active = (): TrackedCopies | undefined => heap.trackedCopies as TrackedCopies | undefined;
  return {
    ...type,
    lift: (pointer: number) => active()?.lift(type, pointer >>> 0) ?? type.lift(pointer),
    lower: (value) => active()?.lower(type, value, copyBack) ?? type.lower(value),
  };
}
