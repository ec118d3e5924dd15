import type { Raw } from "../memory/heap.js";
import type { Converter } from "./converter.js";
import type { RecursionGuard } from "./recursion-guard.js";

/**
 * Makes sure that an object which occurs several times in one value is copied only once, in either
 * direction.
 */
export class CopyCache {
  /** For each type, the copies made so far while converting the current argument or result. */
  private copies: (Map<unknown, Raw> | undefined)[] | undefined;
  private types = 0;

  /** The converter of a whole argument or result. */
  whole(type: Converter): Converter {
    const scoped =
      (convert: (value: Raw) => Raw) =>
      (value: Raw): Raw => {
        // A getter may call into the module while a value is being copied.
        const outer = this.copies;
        this.copies = [];
        try {
          return convert(value);
        } finally {
          this.copies = outer;
        }
      };
    return { ...type, lift: scoped(type.lift), lower: scoped(type.lower) };
  }

  /**
   * The converter of a field or an element. An object that `recursionGuard` is still copying is a
   * cycle, which `type` reports.
   */
  part(type: Converter, recursionGuard?: RecursionGuard): Converter {
    const index = this.types++;
    const once =
      (convert: (value: Raw) => Raw) =>
      (value: Raw): Raw => {
        if (!this.copies || recursionGuard?.contains(value)) return convert(value);
        const copies = (this.copies[index] ??= new Map());
        let copy: Raw = copies.get(value);
        if (copy === undefined) copies.set(value, (copy = convert(value)));
        return copy;
      };
    return { ...type, lift: once(type.lift), lower: once(type.lower) };
  }
}
