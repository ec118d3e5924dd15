// Questions about a `ValueType`. Each lists every kind, so that a new kind fails the type check here.
// Lint keeps other code from comparing `kind` itself, where a new kind would be misfiled in silence.
import type { Scalar, ValueType } from "./boundary.js";

export type ReferenceType = Extract<ValueType, { kind: "reference" }>;

/** Whether a value is a pointer into the module's memory. */
export function isReference(type: ValueType): type is ReferenceType {
  switch (type.kind) {
    case "reference":
      return true;
    case "void":
    case "scalar":
    case "external":
    case "vector":
      return false;
  }
}

/** The name of a number's or a boolean's type. */
export function scalarOf(type: ValueType): Scalar | undefined {
  switch (type.kind) {
    case "scalar":
      return type.name;
    case "void":
    case "reference":
    case "external":
    case "vector":
      return undefined;
  }
}

export function isBigInt(type: ValueType): boolean {
  return scalarOf(type) === "i64" || scalarOf(type) === "u64";
}

/** The name of the type, if WebAssembly refuses to pass it to or from JavaScript. */
export function unsupportedName(type: ValueType): string | undefined {
  switch (type.kind) {
    case "vector":
      return "v128";
    case "void":
    case "scalar":
    case "reference":
    case "external":
      return undefined;
  }
}
