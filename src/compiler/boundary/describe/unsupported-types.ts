// Warns of the exports and imports that JavaScript cannot use because of a type. They stay in the
// binary, since another WebAssembly module can still use them.
import type { Reference, Signature, ValueType } from "../../../protocol/boundary.js";
import { isReference, unsupportedName } from "../../../protocol/value-types.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

export function typesIn({ parameters, result }: Signature): ValueType[] {
  return [...parameters.map(({ type }) => type), result];
}

/** Searches the types, and the signatures of those that are functions. */
function findUnsupported(types: ValueType[], references: Reference[]): string | undefined {
  const all = new Set(types);
  for (const type of all) {
    const name = unsupportedName(type);
    if (name) return name;
    // A class that refers to itself is still being described.
    const reference = isReference(type)
      ? (references[type.index] as Reference | undefined)
      : undefined;
    if (reference?.kind === "function")
      for (const part of typesIn(reference.signature)) all.add(part);
  }
  return undefined;
}

/** `problem` completes the sentence "'name' cannot be …". */
export function warnOfUnsupportedType(
  { program, toolchain }: ProgramContext,
  { name, range }: { name: string; range: Asc.Range },
  problem: string,
  types: ValueType[],
  references: Reference[],
): void {
  const type = findUnsupported(types, references);
  if (!type) return;
  program.warning(
    toolchain.as.DiagnosticCode.User_defined_0,
    range,
    `'${name}' cannot be ${problem}, because WebAssembly cannot pass a ${type} to or from ` +
      "JavaScript. Pass numbers or a typed array instead.",
  );
}
