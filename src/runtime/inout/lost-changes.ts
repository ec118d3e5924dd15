// Development builds only: warns of a function whose only effect on an argument is lost.
import { haveSameContents } from "../converters/same-contents.js";
import { isInPlace } from "./copy-back.js";
import { type Copy, TrackedCopies } from "./tracked-copies.js";

/** The unmarked buffers and arrays that are passed to a function with no result. */
export class UnmarkedCopies extends TrackedCopies {
  private before: [Copy, unknown][] = [];

  /** Call this once the arguments are converted. `warned` has the functions that have had a warning. */
  snapshot(warned: Set<string>, label: string): void {
    if (warned.has(label)) return;
    const copies = this.copies.filter((copy) => !isInPlace(copy));
    this.before = copies.map((copy) => [copy, this.read(copy)]);
  }

  warnIfChanged(warned: Set<string>, label: string): void {
    const changed = this.before.find(([copy, value]) => !haveSameContents(value, this.read(copy)));
    if (!changed || warned.has(label)) return;
    warned.add(label);
    console.warn(
      `asc-loader: ${changed[0].place} is a copy, so the caller does not see the changes that the ` +
        "function has made to it. Mark the parameter with @js.inout to copy them back.",
    );
  }

  /** A check must not make a call fail, as it would for a copy that the function has made cyclic. */
  private read({ type, pointer }: Copy): unknown {
    try {
      return this.whileActive(() => type.lift(pointer) as unknown);
    } catch {
      return undefined;
    }
  }
}
