// asc gives a frame on the shadow stack to each export that takes an object, and to each function that
// reads a field. Those frames are most of what a small method costs, and only the collector reads them.
// This takes them out of the exports, and their callees, that cannot reach the collector.
//
// Relies on asc marking each value for the stack with a call of `TO_STACK`, which its pass carries out
// once all code is generated, and on a collector starting from the two visitors below.
import type { Pass } from "../asc/internals.js";
import type { ProgramContext } from "./entry.js";

const TO_STACK = "~lib/rt/__tostack";
const COLLECTOR = ["~lib/rt/__visit_globals", "~lib/rt/__visit_members"];

/** The part of Binaryen's C API that asc's own wrapper leaves out. */
interface ExpressionReading {
  _BinaryenCallGetTarget(call: number): number;
  _BinaryenCallGetOperandAt(call: number, index: number): number;
  _BinaryenGetExport(module: number, name: number): number;
  _BinaryenExportGetValue(exported: number): number;
}

function dropFrames({ generator, program, toolchain }: ProgramContext): void {
  const { module, shadowStack } = generator;
  const api = toolchain.binaryen as unknown as ExpressionReading;
  const BlankPass = Object.getPrototypeOf(shadowStack.constructor) as new (of: object) => Pass;
  const targetOf = (call: number): string =>
    module.readStringCached(api._BinaryenCallGetTarget(call)) as string;

  /** Gives nothing if the function has a call whose target is not known. */
  const calleesOf = (func: number): string[] | undefined => {
    const pass = new BlankPass(module);
    let callees: Set<string> | undefined = new Set();
    pass.visitCall = (call) => callees?.add(targetOf(call));
    pass.visitCallIndirect = pass.visitCallRef = () => (callees = undefined);
    pass.walkFunction(func);
    return callees && [...callees];
  };

  const unmark = (func: number): void => {
    const pass = new BlankPass(module);
    pass.visitCall = (call) => {
      if (targetOf(call) === TO_STACK) pass.replaceCurrent(api._BinaryenCallGetOperandAt(call, 0));
    };
    pass.walkFunction(func);
  };

  const quiet = new Map(COLLECTOR.map((name) => [name, false])).set(TO_STACK, true);
  const isQuiet = (name: string): boolean => {
    const known = quiet.get(name);
    if (known !== undefined) return known;
    const func = module.getFunction(name);
    // The host may call back in. After `abort` it may too, but nothing below it runs again.
    if (!func || !toolchain.as.getFunctionBody(func))
      return name === program.abortInstance?.internalName;
    // A recursive function keeps its frames, and with them asc's check of the stack.
    quiet.set(name, false);
    if (!calleesOf(func)?.every(isQuiet)) return false;
    unmark(func);
    quiet.set(name, true);
    return true;
  };

  for (const name of shadowStack.exportMap.keys()) {
    const exported = api._BinaryenGetExport(module.ref, module.allocStringCached(name));
    const target = module.readStringCached(api._BinaryenExportGetValue(exported)) as string;
    if (isQuiet(target)) shadowStack.exportMap.delete(name);
  }
}

/** Call this before any code is generated. */
export function spareIdleFrames(context: ProgramContext): void {
  const { shadowStack } = context.generator;
  const walkModule = shadowStack.walkModule.bind(shadowStack);
  shadowStack.walkModule = () => {
    dropFrames(context);
    walkModule();
  };
}
