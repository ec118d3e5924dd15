import type { Converter } from "../converters/converter.js";
import { tagOf } from "../converters/mismatch.js";
import { haveSameContents } from "../converters/same-contents.js";
import { type Copy, type CopyBack, TrackedCopies } from "./tracked-copies.js";

export const isBytes = (value: unknown): boolean =>
  ArrayBuffer.isView(value) || tagOf(value).endsWith("ArrayBuffer");

/** The `@js.inout` arguments of one call. */
export class InOutCall extends TrackedCopies {
  private readonly byOriginal = new Map<unknown, Copy>();
  /** The copies that are written back. An unmanaged one is added when a lift reaches it. */
  private readonly pending = new Set<Copy>();
  private readonly unmanaged = new Map<unknown, Copy>();
  private readonly arguments = new Set<unknown>();
  /** The copies of objects that are passed as two types, each with its contents before the call. */
  private readonly duplicates = new Map<Copy, unknown>();
  /** Set by `watchOverlap`. It writes back the copies that share bytes. */
  mergeOverlap?: () => void;

  override lowerArgument(type: Converter, value: unknown, place: string): unknown {
    this.arguments.add(value);
    return super.lowerArgument(type, value, place);
  }

  /** An object that is passed twice gets one copy, so that no write to it is lost. */
  override lower(type: Converter, original: unknown, copyBack: CopyBack): number {
    const earlier = this.byOriginal.get(original);
    if (earlier?.type === type) return earlier.pointer;
    const pointer = super.lower(type, original, copyBack);
    const copy = this.copies.at(-1) as Copy;
    // For views, `watchOverlap` decides.
    if (earlier && !isBytes(earlier.target()))
      for (const duplicate of [earlier, copy])
        this.duplicates.set(duplicate, duplicate.type.lift(duplicate.pointer));
    if (type.managed) {
      this.byOriginal.set(original, copy);
      this.pending.add(copy);
    } else {
      // The module frees each unmanaged copy itself, so two fields must not share one.
      this.unmanaged.set(pointer, copy);
    }
    return pointer;
  }

  override lift(type: Converter, pointer: number): unknown {
    const copy = this.unmanaged.get(pointer);
    if (copy?.type === type) this.pending.add(copy);
    return super.lift(type, pointer);
  }

  copyBack(): void {
    this.whileActive(() => {
      this.dropUnchangedDuplicates();
      this.mergeOverlap?.();
      // What contains a replaced object may have been written already, so then all are written again.
      for (let hasReplaced = true; hasReplaced;) {
        hasReplaced = false;
        for (const copy of this.pending) if (!this.update(copy)) hasReplaced = true;
      }
    });
  }

  private dropUnchangedDuplicates(): void {
    const changed = new Map<unknown, Copy>();
    for (const [copy, before] of this.duplicates) {
      if (haveSameContents(before, copy.type.lift(copy.pointer))) {
        this.pending.delete(copy);
        continue;
      }
      const other = changed.get(copy.original);
      if (other) throw conflict(other, copy);
      changed.set(copy.original, copy);
    }
  }

  /** Returns false if the object cannot be changed, and a new one has taken its place. */
  private update(copy: Copy): boolean {
    try {
      copy.copyBack(copy);
      return true;
    } catch (error) {
      if (this.arguments.has(copy.original)) throw error;
      const replacement = copy.type.lift(copy.pointer) as unknown;
      Object.assign(copy, { original: replacement, target: () => replacement });
      this.valuesOf(copy.type).set(copy.pointer, replacement);
      // A second failure is an error.
      this.arguments.add(replacement);
      return false;
    }
  }
}

export function conflict({ place: first }: Copy, { place: second }: Copy): TypeError {
  const what =
    first === second ? `${first} has elements that overlap` : `${first} overlaps ${second}`;
  return new TypeError(
    `${what}, and the function has changed the same part of both, so @js.inout would lose changes. Pass the same object, or bytes that do not overlap.`,
  );
}
