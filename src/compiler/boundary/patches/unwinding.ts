// AssemblyScript cannot catch, so an exception leaves its frames on the shadow stack, and a trap
// does not say what caused it. This adds two exports with which the glue resets the stack and finds
// the cause.
//
// Relies on the allocators' `unreachable()` meaning that memory cannot grow.
import { MEMORY_GROWERS, STACK_POINTER } from "../../asc/names.js";
import { checkStack, hasOverflowed, STACK_CHECK } from "../../ir/stack-check.js";
import type { ProgramContext } from "../../program-context.js";

/** Returns the shadow stack pointer. */
const STACK = "__asc_stack";
/**
 * Sets the shadow stack pointer. Returns the failure since the last call: 0 for none, 1 for stack
 * overflow, 2 for out of memory.
 */
export const UNWIND = "__asc_unwind";

const FAULT = "~asc-loader/fault";
const [NO_FAULT, STACK_OVERFLOW, OUT_OF_MEMORY] = [0, 1, 2];

/**
 * Has asc use our check for stack overflow, and makes the allocator record its failure before it traps.
 * Call this before any code is generated.
 */
export function prepareUnwinding(context: ProgramContext): void {
  const { generator, hooks, toolchain, compatibility } = context;
  const { module } = generator;
  const { TypeRef } = toolchain.as;
  hooks.on("stackCheck", () => module.call(checkStack(context), null, TypeRef.None));
  if (!compatibility.allows("outOfMemory")) return;
  hooks.onInstruction("unreachable", (unreachable) => {
    if (!MEMORY_GROWERS.includes(generator.currentFlow.targetFunction.internalName))
      return unreachable();
    if (!module.getGlobal(FAULT)) module.addGlobal(FAULT, TypeRef.I32, true, module.i32(NO_FAULT));
    const note = module.global_set(FAULT, module.i32(OUT_OF_MEMORY));
    return module.block(null, [note, unreachable()], TypeRef.Unreachable);
  });
}

/** Adds the exports, if the finished code has a shadow stack or an allocator. */
export function exportUnwinding(context: ProgramContext): void {
  const { module } = context.generator;
  const { I32, None } = context.toolchain.as.TypeRef;
  const [hasStack, hasAllocator] = [module.hasFunction(STACK_CHECK), module.getGlobal(FAULT)];
  if (!hasStack && !hasAllocator) return;
  const get = (name: string): number => module.global_get(name, I32);

  const steps: number[] = [];
  if (hasAllocator) {
    steps.push(module.local_set(1, get(FAULT), false));
    steps.push(module.global_set(FAULT, module.i32(NO_FAULT)));
  }
  if (hasStack) {
    steps.push(
      module.if(hasOverflowed(context), module.local_set(1, module.i32(STACK_OVERFLOW), false)),
    );
    steps.push(module.global_set(STACK_POINTER, module.local_get(0, I32)));
  }
  const body = module.block(null, [...steps, module.local_get(1, I32)], I32);
  module.addFunction(UNWIND, I32, I32, [I32], body);
  module.addFunction(STACK, None, I32, null, hasStack ? get(STACK_POINTER) : module.i32(0));
  for (const name of [STACK, UNWIND]) module.addFunctionExport(name, name);
}
