// Has asc compile a call of one of our functions in place of a call of its standard library.
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { type LibraryFile, libraryFile, libraryFunction } from "./files.js";

/** Names are those in generated code, without type arguments. */
export interface Replacement {
  callee: string;
  /** Only the calls in this function. If that is a method, ours gets its class's type arguments. */
  caller?: string;
  /** Only if the first type argument is a class. */
  needsObjects?: boolean;
  /** Passes the caller's `this` before the other operands. */
  passesThis?: boolean;
  /** Our function. It can call the one that it replaces, even if that is not exported. */
  by: string;
}

function genericName({ internalName }: Asc.Function): string {
  return internalName.includes("<") ? internalName.replace(/<.*>/, "") : internalName;
}

/** Call this before any code is generated. */
export function replaceCalls(
  context: ProgramContext,
  file: LibraryFile,
  replacements: Replacement[],
): void {
  const { generator, hooks, program, toolchain } = context;
  const callees = new Set(replacements.map(({ callee }) => callee));
  hooks.on("directCall", (next, callee, operands, ...rest) => {
    const name = genericName(callee);
    const caller = generator.currentFlow.sourceFunction;
    if (!callees.has(name) || caller.internalName.startsWith(OWN_LIBRARY + file))
      return next(callee, operands, ...rest);
    const found = replacements.find(
      (each) => each.callee === name && (!each.caller || each.caller === genericName(caller)),
    );
    const types =
      (found?.caller ? caller.getBoundClassOrInterface() : callee)?.typeArguments ?? null;
    if (!found || (found.needsObjects && !types?.[0].isManaged))
      return next(callee, operands, ...rest);
    if (callee.parent instanceof toolchain.as.File)
      libraryFile(program, file).members?.set(callee.prototype.name, callee.prototype);
    const self = found.passesThis ? [generator.module.local_get(0, toolchain.as.TypeRef.I32)] : [];
    return next(
      libraryFunction(program, file, found.by, types),
      [...self, ...(operands ?? [])],
      ...rest,
    );
  });
}
