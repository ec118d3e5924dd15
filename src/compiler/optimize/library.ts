// Puts the functions of `library/assembly/speed.ts` in the place of parts of asc's standard library.
//
// Soundness: each gives the same result as what it replaces, and leaves every error to that.
import { GROW_ARRAY, INCREMENTAL_NEW } from "../asc/names.js";
import { libraryFunction } from "../library/files.js";
import { replaceCalls } from "../library/replace-calls.js";
import type { ProgramContext } from "../program-context.js";

/**
 * Has asc's incremental collector clear a small new object with plain stores. V8 leaves the module for
 * each `memory.fill`. The size is rounded up to four bytes, which stays inside the object's block.
 */
function clearWithStores({ generator, hooks, program, toolchain }: ProgramContext): void {
  hooks.onInstruction("memory_fill", (next, start, value, size, ...rest) => {
    const { currentFlow, currentType } = generator;
    if (currentFlow.targetFunction.internalName !== INCREMENTAL_NEW)
      return next(start, value, size, ...rest);
    const clear = libraryFunction(program, "speed", "clear");
    generator.compileFunction(clear);
    generator.currentType = currentType;
    return generator.module.call(clear.internalName, [start, size], toolchain.as.TypeRef.None);
  });
}

/** Call this before any code is generated. */
export function speedUpLibrary(context: ProgramContext): void {
  clearWithStores(context);
  replaceCalls(context, "speed", [
    { callee: GROW_ARRAY, caller: "~lib/array/Array#push", by: "reserve" },
  ]);
}
