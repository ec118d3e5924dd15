// The check for an overflow of the shadow stack. It takes the place of asc's own, which passes `abort`
// strings that are added after the memory is laid out, and so read as garbage.
import { STACK_LIMIT, STACK_POINTER } from "../asc/names.js";
import type { ProgramContext } from "../program-context.js";

export const STACK_CHECK = "~asc-loader/checkStack";

export function hasOverflowed({
  generator: { module },
  toolchain: { as },
}: ProgramContext): number {
  const [pointer, limit] = [STACK_POINTER, STACK_LIMIT].map((name) =>
    module.global_get(name, as.TypeRef.I32),
  );
  return module.binary(as.BinaryOp.LtI32, pointer, limit);
}

/** Returns the name of the function to call, which it adds if this is the first use. */
export function checkStack(context: ProgramContext): string {
  const { module } = context.generator;
  if (module.hasFunction(STACK_CHECK)) return STACK_CHECK;
  const { None } = context.toolchain.as.TypeRef;
  const abort = context.program.abortInstance?.internalName;
  const zeros = (): number[] => [0, 0, 0, 0].map((zero) => module.i32(zero));
  const report = abort && module.hasFunction(abort) ? [module.call(abort, zeros(), None)] : [];
  const fail = module.block(null, [...report, module.unreachable()]);
  module.addFunction(STACK_CHECK, None, None, null, module.if(hasOverflowed(context), fail));
  return STACK_CHECK;
}
