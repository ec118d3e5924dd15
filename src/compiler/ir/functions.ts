// Lists a module's functions and their calls, in one quick walk.
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { createPass } from "./walk.js";

/** asc wraps each value that is to get a slot on the shadow stack in a call of this: a marker. */
export const MARKER = "~lib/rt/__tostack";

/** `ref` is the expression in Binaryen. */
export type Call = { ref: number } & (
  | { kind: "call"; target: string }
  | { kind: "callIndirect"; signature: string }
  | { kind: "callRef" }
);

export interface GeneratedFunction {
  name: string;
  ref: number;
  /** The same text as that of an indirect call that can reach it. */
  signature: string;
  isImport: boolean;
  /** Without the markers. */
  calls: Call[];
  hasMarkers: boolean;
  /** Whether asc would give it a frame. A marker around null takes no slot. */
  hasFrame: boolean;
}

export function targetOf({ generator, toolchain }: ProgramContext, call: number): string {
  return generator.module.readStringCached(apiOf(toolchain)._BinaryenCallGetTarget(call)) as string;
}

export function signatureOf({ toolchain }: ProgramContext, callIndirect: number): string {
  const api = apiOf(toolchain);
  return `${api._BinaryenCallIndirectGetParams(callIndirect)} ${api._BinaryenCallIndirectGetResults(callIndirect)}`;
}

export interface ModuleFunctions {
  functions: Map<string, GeneratedFunction>;
  /** The calls of `abort` that a trap follows at once. */
  finalAborts: Set<number>;
}

export function readFunctions(context: ProgramContext): ModuleFunctions {
  const { as } = context.toolchain;
  const { module } = context.generator;
  const api = apiOf(context.toolchain);
  const is = (ref: number, id: number): boolean => (as.getExpressionId(ref) as number) === id;
  const abort = context.program.abortInstance?.internalName;
  const found: ModuleFunctions = { functions: new Map(), finalAborts: new Set() };
  let current: GeneratedFunction;

  const pass = createPass(context);
  pass.visitCall = (ref) => {
    const target = targetOf(context, ref);
    if (target === MARKER) {
      current.hasMarkers = true;
      current.hasFrame ||= !as.isConstZero(as.getCallOperandAt(ref, 0));
      return;
    }
    current.calls.push({ ref, kind: "call", target });
    const block = target === abort ? pass.parentExpressionOrNull : 0;
    if (!block || !is(block, as.ExpressionId.Block) || as.getBlockChildCount(block) !== 2) return;
    if (is(as.getBlockChildAt(block, 1), as.ExpressionId.Unreachable)) found.finalAborts.add(ref);
  };
  pass.visitCallIndirect = (ref) =>
    current.calls.push({ ref, kind: "callIndirect", signature: signatureOf(context, ref) });
  pass.visitCallRef = (ref) => current.calls.push({ ref, kind: "callRef" });

  for (let index = 0; index < api._BinaryenGetNumFunctions(module.ref); index++) {
    const ref = api._BinaryenGetFunctionByIndex(module.ref, index);
    current = {
      name: module.readStringCached(api._BinaryenFunctionGetName(ref)) as string,
      ref,
      signature: `${as.getFunctionParams(ref)} ${as.getFunctionResults(ref)}`,
      isImport: !as.getFunctionBody(ref),
      calls: [],
      hasMarkers: false,
      hasFrame: false,
    };
    pass.walkFunction(ref);
    found.functions.set(current.name, current);
  }
  return found;
}

/** Older versions of Binaryen cannot add a local, so this makes the function anew. */
export function addLocals(
  { generator, program, toolchain }: ProgramContext,
  func: number,
  types: number[],
): void {
  const { as } = toolchain;
  const { module } = generator;
  const name = as.getFunctionName(func) as string;
  const [params, results] = [as.getFunctionParams(func), as.getFunctionResults(func)];
  const [vars, body] = [as.getFunctionVars(func), as.getFunctionBody(func)];
  module.removeFunction(name);
  const added = module.addFunction(name, params, results, [...vars, ...types], body);
  program.searchFunctionByRef(added)?.addDebugInfo(module, added);
}
