// AssemblyScript cannot catch, so an exception leaves its frames on the shadow stack, and a trap
// does not say what caused it. This adds two exports with which the glue resets the stack and finds
// the cause.
//
// Relies on the names below, and on the allocators' `unreachable()` meaning that memory cannot
// grow.
import type { ProgramContext } from "../../program-context.js";

/** Returns the shadow stack pointer. */
const STACK = "__asc_stack";
/**
 * Sets the shadow stack pointer. Returns the failure since the last call: 0 for none, 1 for stack
 * overflow, 2 for out of memory.
 */
export const UNWIND = "__asc_unwind";

const STACK_CHECK = "~stack_check";
export const STACK_POINTER = "~lib/memory/__stack_pointer";
const STACK_LIMIT = "~lib/memory/__data_end";
const GROWERS = ["~lib/rt/tlsf/growMemory", "~lib/rt/stub/maybeGrowMemory"];
const FAULT = "~asc-loader/fault";
const [NO_FAULT, STACK_OVERFLOW, OUT_OF_MEMORY] = [0, 1, 2];

/**
 * Makes the allocator record its failure before it traps. Call this before any code is generated.
 */
export function noteAllocationFailures({ generator, toolchain }: ProgramContext): void {
  const { module } = generator;
  const unreachable = module.unreachable.bind(module);
  module.unreachable = () => {
    if (!GROWERS.includes(generator.currentFlow.targetFunction.internalName)) return unreachable();
    const { TypeRef } = toolchain.as;
    if (!module.getGlobal(FAULT)) module.addGlobal(FAULT, TypeRef.I32, true, module.i32(NO_FAULT));
    const note = module.global_set(FAULT, module.i32(OUT_OF_MEMORY));
    return module.block(null, [note, unreachable()], TypeRef.Unreachable);
  };
}

/** Adds the exports, if the finished code has a shadow stack or an allocator. */
export function exportUnwinding({ generator, program, toolchain }: ProgramContext): void {
  const { module } = generator;
  const { TypeRef, BinaryOp } = toolchain.as;
  const { I32, None } = TypeRef;
  const [hasStack, hasAllocator] = [module.hasFunction(STACK_CHECK), module.getGlobal(FAULT)];
  if (!hasStack && !hasAllocator) return;
  const get = (name: string): number => module.global_get(name, I32);
  const overflowed = (): number =>
    module.binary(BinaryOp.LtI32, get(STACK_POINTER), get(STACK_LIMIT));

  const steps: number[] = [];
  if (hasAllocator) {
    steps.push(module.local_set(1, get(FAULT), false));
    steps.push(module.global_set(FAULT, module.i32(NO_FAULT)));
  }
  if (hasStack) {
    steps.push(module.if(overflowed(), module.local_set(1, module.i32(STACK_OVERFLOW), false)));
    steps.push(module.global_set(STACK_POINTER, module.local_get(0, I32)));

    // asc's own check passes `abort` strings that it adds after the memory is laid out, so they
    // read as garbage. This one passes none.
    const abort = program.abortInstance?.internalName;
    const zeros = (): number[] => [0, 0, 0, 0].map((zero) => module.i32(zero));
    const report = abort && module.hasFunction(abort) ? [module.call(abort, zeros(), None)] : [];
    const fail = module.block(null, [...report, module.unreachable()]);
    module.removeFunction(STACK_CHECK);
    module.addFunction(STACK_CHECK, None, None, null, module.if(overflowed(), fail));
  }
  const body = module.block(null, [...steps, module.local_get(1, I32)], I32);
  module.addFunction(UNWIND, I32, I32, [I32], body);
  module.addFunction(STACK, None, I32, null, hasStack ? get(STACK_POINTER) : module.i32(0));
  for (const name of [STACK, UNWIND]) module.addFunctionExport(name, name);
}
