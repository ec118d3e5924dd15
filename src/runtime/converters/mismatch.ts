import type { Raw } from "../memory/heap.js";
import type { Converter } from "./converter.js";

/** Thrown for a value of the wrong type. Each enclosing array or record adds to `path`. */
export class Mismatch extends Error {
  path = "";
}

/** The built-in class of a value, whichever realm made it. */
export function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

export function expected(what: string, value: unknown): Mismatch {
  const got =
    value === null
      ? "null"
      : typeof value === "object"
        ? value.constructor?.name || "Object"
        : typeof value;
  return new Mismatch(`must be ${what}, got ${got}`);
}

export function addPath(step: string, error: unknown): unknown {
  if (error instanceof Mismatch) error.path = step + error.path;
  return error;
}

/** Lowers a whole argument or result. `place` names it in the error. */
export function lower(type: Pick<Converter, "lower">, value: unknown, place: string): Raw {
  try {
    return type.lower(value);
  } catch (error) {
    throw error instanceof Mismatch
      ? new TypeError(`${place}${error.path} ${error.message}`)
      : error;
  }
}
