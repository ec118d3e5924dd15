import type { Raw } from "../memory/heap.js";
import type { Converter } from "./converter.js";
import type { RecursionGuard } from "./recursion-guard.js";

/** Has an object that one value holds several times copied once, in either direction. */
export class CopyCache {
  /** For each shared type, the copies that have been made so far of the value that is crossing. */
  private copies: (Map<unknown, Raw> | undefined)[] | undefined;
  private types = 0;

  /** The conversion of a whole argument or result. */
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

  /** The conversion of a field or an element. What `descent` has open is a cycle, and is left to `type`. */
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
