// For the getters of fields that would otherwise throw when a wrapper is only looked at.
import type { RecursionGuard } from "../converters/recursion-guard.js";
import type { Converter } from "../converters/converter.js";
import type { Allocation } from "../memory/allocations.js";

/** Reads a field whose records can be cyclic. The copy then has the same cycle. */
export function withCycles(type: Converter, guard: RecursionGuard): Pick<Converter, "lift"> {
  const lift = (pointer: number): unknown => {
    const outer = guard.onCycle;
    guard.onCycle = (record, name) =>
      Object.defineProperty(record, "toJSON", {
        value: () => `[cyclic ${name}]`,
        configurable: true,
        writable: true,
      });
    try {
      return type.lift(pointer);
    } finally {
      guard.onCycle = outer;
    }
  };
  return { lift };
}

/**
 * Adds a property to a class that has a copy of the elements of a `@js.view` field, and returns its
 * key. Tests of equality compare this property. Reading the field itself would create a root.
 */
export function addContentsOfView({ prototype }: { prototype: object }, name: string): symbol {
  const key = Symbol(name);
  function get(this: Record<string, Allocation<Uint8Array> | null | undefined>): unknown {
    const allocation = this[name];
    const contents = allocation && allocation.view.slice();
    allocation?.dispose();
    return contents;
  }
  Object.defineProperty(prototype, key, { get, configurable: true });
  return key;
}
