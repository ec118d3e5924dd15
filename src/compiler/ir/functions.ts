// Lists a module's functions and their calls, in one quick walk.
import { MARKER } from "../asc/names.js";
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { createPass } from "./walk.js";

export type Call =
  | { kind: "call"; target: string; isFinal?: boolean }
  | { kind: "callIndirect"; signature: string }
  | { kind: "callRef" };

export interface GeneratedFunction {
  name: string;
  ref: number;
  /** The same text as that of an indirect call that can reach it. */
  signature: string;
  isImport: boolean;
  /** Without the markers. */
  calls: Call[];
  /** The calls of an imported `abort` that a trap follows. Nothing in the module runs after them. */
  finalCalls: Set<number>;
  hasMarkers: boolean;
  /** Whether asc would give it a frame. A marker around null takes no slot. */
  hasFrame: boolean;
}

export function functionNamed(
  { program, toolchain }: ProgramContext,
  name: string,
): Asc.Function | undefined {
  const element = program.instancesByName.get(name);
  return element instanceof toolchain.as.Function ? element : undefined;
}

export function targetOf({ generator, toolchain }: ProgramContext, call: number): string {
  return generator.module.readStringCached(apiOf(toolchain)._BinaryenCallGetTarget(call)) as string;
}

export function signatureOf({ toolchain }: ProgramContext, callIndirect: number): string {
  const api = apiOf(toolchain);
  return `${api._BinaryenCallIndirectGetParams(callIndirect)} ${api._BinaryenCallIndirectGetResults(callIndirect)}`;
}

/** The name of each export, with that of the function or global that it is. */
export function readExports({
  generator: { module },
  toolchain,
}: ProgramContext): Map<string, string> {
  const api = apiOf(toolchain);
  const text = (address: number): string => module.readStringCached(address) as string;
  const all = Array.from({ length: api._BinaryenGetNumExports(module.ref) }, (_, index) =>
    api._BinaryenGetExportByIndex(module.ref, index),
  );
  return new Map(
    all.map((each) => [
      text(api._BinaryenExportGetName(each)),
      text(api._BinaryenExportGetValue(each)),
    ]),
  );
}

export function readFunctions(context: ProgramContext): Map<string, GeneratedFunction> {
  const { as } = context.toolchain;
  const { module } = context.generator;
  const api = apiOf(context.toolchain);
  const is = (ref: number, id: number): boolean => (as.getExpressionId(ref) as number) === id;
  const abort = context.program.abortInstance?.internalName;
  const importsAbort =
    abort && module.hasFunction(abort) && !as.getFunctionBody(module.getFunction(abort));
  const functions = new Map<string, GeneratedFunction>();
  let current: GeneratedFunction;

  const pass = createPass(context);
  const isBeforeTrap = (): boolean => {
    const block = pass.parentExpressionOrNull;
    if (!block || !is(block, as.ExpressionId.Block) || as.getBlockChildCount(block) !== 2)
      return false;
    return is(as.getBlockChildAt(block, 1), as.ExpressionId.Unreachable);
  };
  pass.visitCall = (ref) => {
    const target = targetOf(context, ref);
    if (target === MARKER) {
      current.hasMarkers = true;
      current.hasFrame ||= !as.isConstZero(as.getCallOperandAt(ref, 0));
      return;
    }
    const isFinal = Boolean(importsAbort) && target === abort && isBeforeTrap();
    current.calls.push({ kind: "call", target, isFinal });
    if (isFinal) current.finalCalls.add(ref);
  };
  pass.visitCallIndirect = (ref) =>
    current.calls.push({ kind: "callIndirect", signature: signatureOf(context, ref) });
  pass.visitCallRef = () => current.calls.push({ kind: "callRef" });

  for (let index = 0; index < api._BinaryenGetNumFunctions(module.ref); index++) {
    const ref = api._BinaryenGetFunctionByIndex(module.ref, index);
    current = {
      name: module.readStringCached(api._BinaryenFunctionGetName(ref)) as string,
      ref,
      signature: `${as.getFunctionParams(ref)} ${as.getFunctionResults(ref)}`,
      isImport: !as.getFunctionBody(ref),
      calls: [],
      finalCalls: new Set(),
      hasMarkers: false,
      hasFrame: false,
    };
    pass.walkFunction(ref);
    functions.set(current.name, current);
  }
  return functions;
}

/** Older versions of Binaryen cannot add a local, so this makes the function anew. */
export function addLocals(context: ProgramContext, func: number, types: number[]): void {
  const { as } = context.toolchain;
  const { module } = context.generator;
  const name = as.getFunctionName(func) as string;
  const [params, results] = [as.getFunctionParams(func), as.getFunctionResults(func)];
  const [vars, body] = [as.getFunctionVars(func), as.getFunctionBody(func)];
  module.removeFunction(name);
  const added = module.addFunction(name, params, results, [...vars, ...types], body);
  functionNamed(context, name)?.addDebugInfo(module, added);
}
