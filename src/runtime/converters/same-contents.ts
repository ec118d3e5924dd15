import { tagOf } from "./mismatch.js";

/** The parts of a copied value. Returns undefined for a value that is only equal to itself. */
function partsOf(value: unknown): ArrayLike<unknown> | undefined {
  if (Array.isArray(value)) return value as unknown[];
  if (ArrayBuffer.isView(value)) return value as Uint8Array;
  const tag = tagOf(value);
  if (tag.endsWith("ArrayBuffer")) return new Uint8Array(value as ArrayBuffer);
  if (tag === "Date") return [Number(value)];
  if (tag === "Map" || tag === "Set") return [...(value as Set<unknown>).entries()];
  const isRecord = tag === "Object" && Object.getPrototypeOf(value) === Object.prototype;
  return isRecord ? Object.values(value as object) : undefined;
}

/** Compares two values that one converter has returned. */
export function haveSameContents(first: unknown, second: unknown): boolean {
  const pairs = new Map([[first, second]]);
  for (const [one, other] of pairs) {
    const [parts, otherParts] = [partsOf(one), partsOf(other)];
    if (!parts || parts.length !== otherParts?.length) return false;
    for (let index = 0; index < parts.length; index++) {
      if (Object.is(parts[index], otherParts[index])) continue;
      if (typeof parts[index] !== "object") return false;
      pairs.set(parts[index], otherParts[index]);
    }
  }
  return true;
}
