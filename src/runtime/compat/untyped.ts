// A binary does not say which of its numbers are pointers. Given only its URL, the bound runtime goes by
// the arguments' own types, and by each function's `returnType`, as as-bind does.
import type { ASUtil } from "@assemblyscript/loader";
import type { Raw, RawFunction } from "../memory/heap.js";

function lift(helpers: ASUtil, raw: Raw, type = "NUMBER"): unknown {
  if (type === "STRING") return helpers.__getString(raw as number);
  if (type === "BOOL") return raw !== 0;
  if (!type.endsWith("ARRAY")) return raw;
  if (!raw) return null;
  const element = type.slice(0, -"ARRAY".length);
  if (/^(BIG|U?INT|FLOAT)/.test(element))
    return (helpers.__getArrayView(raw as number) as Uint8Array).slice();
  return helpers.__getArray(raw as number).map((value) => lift(helpers, value, element));
}

function refuse(name: string, what: string): never {
  throw new TypeError(
    `${name}() takes ${what} only if instantiate() is given the module, not its URL`,
  );
}

function bind(helpers: ASUtil, name: string, call: RawFunction): RawFunction {
  const bound: RawFunction & { returnType?: string } = (...values) => {
    const pinned: number[] = [];
    const lower = (value: unknown): Raw => {
      if (Array.isArray(value) || ArrayBuffer.isView(value)) refuse(name, "an array");
      if (typeof value === "function") refuse(name, "a function");
      if (typeof value !== "string") return value;
      pinned.push(helpers.__pin(helpers.__newString(value)));
      return pinned.at(-1);
    };
    try {
      return lift(helpers, call(...values.map(lower)), bound.returnType);
    } finally {
      for (const pointer of pinned) helpers.__unpin(pointer);
    }
  };
  return bound;
}

export function bindUntyped(unbound: object): object {
  const functions = Object.entries(unbound).filter(
    ([name, value]) => typeof value === "function" && "original" in value && !name.startsWith("__"),
  );
  return Object.fromEntries(
    functions.map(([name, call]) => [name, bind(unbound as ASUtil, name, call as RawFunction)]),
  );
}
