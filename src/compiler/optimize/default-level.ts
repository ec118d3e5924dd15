// Builds for speed as `asc -O3` does, although production builds default to `shrinkLevel: 1`. At that
// level the standard library's `join` takes quadratic time, and `Math.pow` is half as fast.
//
// Soundness: this only chooses between versions that asc ships, and takes those that development
// builds run too. It does not apply if the user has set `shrinkLevel`, or if their tables may not fit
// under a limit on memory. Code outside the standard library sees the documented value of
// `ASC_SHRINK_LEVEL`.
//
// Relies on the library testing `ASC_SHRINK_LEVEL` inside functions.
import { isFromStandardLibrary } from "../asc/toolchain.js";
import type { ProgramContext } from "../program-context.js";

/** asc's own limit at `shrinkLevel: 1`. */
const ONE_CALLER_LIMIT = 80;

/** Call this before any code is generated. */
export function optimizeAsO3({ generator, hooks, toolchain }: ProgramContext): void {
  hooks.on("constant", (next, global, ...rest) => {
    const compiled = next(global, ...rest);
    const isLibraryTest =
      global.name === toolchain.as.CommonNames.ASC_SHRINK_LEVEL &&
      isFromStandardLibrary(toolchain, generator.currentFlow.sourceFunction);
    return isLibraryTest ? generator.module.i32(0) : compiled;
  });
  // At level 0 asc inlines far larger functions into their only caller. That gains nothing at run
  // time, and can double the time of a build.
  hooks.on("oneCallerLimit", (next, size) => next(Math.min(size, ONE_CALLER_LIMIT)));
  hooks.on("optimize", (next, optimizeLevel, _shrinkLevel, ...rest) =>
    next(optimizeLevel, 0, ...rest),
  );
}

/** Whether the static data has not fitted into the memory that the user allows. */
export function lacksMemory(context: ProgramContext | undefined): boolean {
  if (!context) return false;
  const codes = context.toolchain.as.DiagnosticCode;
  const {
    Module_requires_at_least_0_pages_of_initial_memory: initial,
    Module_requires_at_least_0_pages_of_maximum_memory: maximum,
  } = codes;
  return context.program.diagnostics.some(({ code }) => code === initial || code === maximum);
}
