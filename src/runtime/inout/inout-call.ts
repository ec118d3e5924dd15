import type { Converter } from "../converters/converter.js";
import { Mismatch } from "../converters/mismatch.js";
import { type Copy, type CopyBack, TrackedCopies } from "./tracked-copies.js";

/** The `@js.inout` arguments of one call. */
export class InOutCall extends TrackedCopies {
  private readonly byOriginal = new Map<unknown, Copy>();
  /** The copies that are written back. An unmanaged one is added when a lift reaches it. */
  private readonly pending = new Set<Copy>();
  private readonly unmanaged = new Map<unknown, Copy>();

  /** An object that is passed twice gets one copy, so that no write to it is lost. */
  override lower(type: Converter, original: unknown, copyBack: CopyBack): number {
    const earlier = this.byOriginal.get(original);
    if (earlier?.type === type) return earlier.pointer;
    // For views, `checkOverlap` decides.
    if (earlier && !ArrayBuffer.isView(earlier.target()))
      throw new Mismatch("is passed to @js.inout twice, as different types");
    const pointer = super.lower(type, original, copyBack);
    const copy = this.copies.at(-1) as Copy;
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
      for (const copy of this.pending) copy.copyBack(copy);
    });
  }
}
