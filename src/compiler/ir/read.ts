// Reads a function's code from Binaryen into a tree.
import { MARKER } from "../asc/names.js";
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { functionNamed, type GeneratedFunction, signatureOf, targetOf } from "./functions.js";
import { OTHER_INSTRUCTIONS } from "./instructions.js";
import { block, type Label, type Local, type Node, Type } from "./nodes.js";

export interface Tree {
  parameters: Local[];
  /** The other locals that asc has made, by index. Passes need not list those that they add. */
  variables: Local[];
  /** A block, which a `return` branches out of. */
  body: Node;
}

class UnknownInstruction extends Error {}

/** Returns undefined for a function that has an instruction or a type that passes do not know. */
export function readTree(
  context: ProgramContext,
  func: GeneratedFunction,
  holdsOf: (ref: number) => number[] | undefined,
): Tree | undefined {
  const { as } = context.toolchain;
  const { module } = context.generator;
  const api = apiOf(context.toolchain);
  const plainTypes: number[] = [...Object.values(Type), as.TypeRef.V128];
  const toLocal = (type: number): Local => ({ type, isObject: false, isOwn: true });
  const parameters = as.expandType(as.getFunctionParams(func.ref)).map(toLocal);
  const variables = as.getFunctionVars(func.ref).map(toLocal);
  const locals = [...parameters, ...variables];
  const places = functionNamed(context, func.name)?.debugLocations;
  const exit: Label = {};
  const labels = new Map<number, Label>();

  const list = (count: number, at: (index: number) => number): number[] =>
    Array.from({ length: count }, (_, index) => at(index));
  const readAll = (...refs: number[]): Node[] => refs.filter(Boolean).map(read);
  const inLabel = (name: number, label: Label, refs: number[]): Node[] => {
    const outer = labels.get(name);
    labels.set(name, label);
    const children = refs.map(read);
    labels.set(name, outer as Label);
    return children;
  };

  // prettier-ignore
  const readBare = (ref: number): Node => {
    const name = (as.ExpressionId as Record<number, string>)[api._BinaryenExpressionGetId(ref)];
    const type = api._BinaryenExpressionGetType(ref);
    if (!plainTypes.includes(type)) throw new UnknownInstruction();
    switch (name) {
      case "LocalGet":
        return { kind: "localGet", type, children: [], local: locals[as.getLocalGetIndex(ref)] };
      case "LocalSet":
        return { kind: "localSet", type, children: [read(as.getLocalSetValue(ref))], local: locals[as.getLocalSetIndex(ref)], isTee: Boolean(as.isLocalTee(ref)) };
      case "GlobalGet":
        return { kind: "globalGet", type, children: [], name: as.getGlobalGetName(ref) as string };
      case "GlobalSet":
        return { kind: "globalSet", type, children: [read(api._BinaryenGlobalSetGetValue(ref))], name: module.readStringCached(api._BinaryenGlobalSetGetName(ref)) as string };
      case "Const":
        if (type === Type.i32) return { kind: "i32", type, children: [], value: as.getConstValueI32(ref) };
        break;
      case "Unary":
      case "Binary": {
        const isUnary = name === "Unary";
        const operator = isUnary ? (as.UnaryOp as Record<number, string>)[as.getUnaryOp(ref)] : (as.BinaryOp as Record<number, string>)[as.getBinaryOp(ref)];
        if (!operator) throw new UnknownInstruction();
        const children = isUnary ? [read(as.getUnaryValue(ref))] : [read(as.getBinaryLeft(ref)), read(as.getBinaryRight(ref))];
        return { kind: isUnary ? "unary" : "binary", type, children, operator };
      }
      case "Load":
        if (api._BinaryenLoadIsAtomic(ref) || type === Type.unreachable) break;
        return { kind: "load", type, children: [read(as.getLoadPtr(ref))], bytes: as.getLoadBytes(ref), offset: as.getLoadOffset(ref), align: api._BinaryenLoadGetAlign(ref), isSigned: Boolean(as.isLoadSigned(ref)), origin: func.name };
      case "Store":
        if (api._BinaryenStoreIsAtomic(ref) || type === Type.unreachable) break;
        return { kind: "store", type, children: readAll(as.getStorePtr(ref), as.getStoreValue(ref)), bytes: as.getStoreBytes(ref), offset: as.getStoreOffset(ref), align: api._BinaryenStoreGetAlign(ref), isSigned: false, origin: func.name };
      case "Call": {
        if (api._BinaryenCallIsReturn(ref)) break;
        const target = targetOf(context, ref);
        const children = list(as.getCallOperandCount(ref), (index) => as.getCallOperandAt(ref, index)).map(read);
        return target === MARKER ? { kind: "marker", type, children } : { kind: "call", type, children, target, objects: [], isFinal: func.finalCalls.has(ref) };
      }
      case "CallIndirect": {
        if (api._BinaryenCallIndirectIsReturn(ref) || module.readStringCached(api._BinaryenCallIndirectGetTable(ref)) !== as.CommonNames.DefaultTable) break;
        const operands = list(api._BinaryenCallIndirectGetNumOperands(ref), (index) => api._BinaryenCallIndirectGetOperandAt(ref, index));
        return { kind: "callIndirect", type, children: [...operands, api._BinaryenCallIndirectGetTarget(ref)].map(read), signature: signatureOf(context, ref), objects: [] };
      }
      case "Block": {
        const [label, children] = [api._BinaryenBlockGetName(ref), list(as.getBlockChildCount(ref), (index) => as.getBlockChildAt(ref, index))];
        const made = block([], type, label ? {} : undefined);
        made.children = made.label ? inLabel(label, made.label, children) : children.map(read);
        const last = made.children.at(-1);
        if (last?.kind === "call") last.holds = holdsOf(ref)?.map((index) => locals[index]);
        return made;
      }
      case "Loop": {
        const label = {};
        return { kind: "loop", type, label, children: inLabel(api._BinaryenLoopGetName(ref), label, [as.getLoopBody(ref)]) };
      }
      case "If":
        return { kind: "if", type, children: readAll(as.getIfCondition(ref), as.getIfTrue(ref), as.getIfFalse(ref)) };
      case "Break": {
        const condition = as.getBreakCondition(ref);
        // Its value would go to two places. asc makes no such branch.
        if (condition && api._BinaryenBreakGetValue(ref)) break;
        return { kind: "break", type, children: readAll(api._BinaryenBreakGetValue(ref), condition), label: labels.get(api._BinaryenBreakGetName(ref)) as Label, isConditional: condition !== 0 };
      }
      case "Return":
        return { kind: "break", type, children: readAll(as.getReturnValue(ref)), label: exit, isConditional: false };
      case "Switch": {
        if (api._BinaryenSwitchGetValue(ref)) break;
        const names = [...list(api._BinaryenSwitchGetNumNames(ref), (index) => api._BinaryenSwitchGetNameAt(ref, index)), api._BinaryenSwitchGetDefaultName(ref)];
        return { kind: "switch", type, children: [read(api._BinaryenSwitchGetCondition(ref))], labels: names.map((each) => labels.get(each) as Label) };
      }
      case "Select":
        return { kind: "select", type, children: readAll(as.getSelectThen(ref), as.getSelectElse(ref), as.getSelectCondition(ref)) };
      case "Drop":
        return { kind: "drop", type, children: [read(as.getDropValue(ref))] };
      case "Unreachable":
        return { kind: "unreachable", type, children: [] };
      case "Nop":
        return block([]);
    }
    const operands = OTHER_INSTRUCTIONS[name];
    if (!operands) throw new UnknownInstruction();
    return { kind: "other", type, name, ref, children: operands.map((operand) => read(api[`_Binaryen${name}Get${operand}`](ref))) };
  };
  const read = (ref: number): Node => {
    const node = readBare(ref);
    if (places?.size) node.place = places.get(ref);
    return node;
  };

  const result = as.getFunctionResults(func.ref);
  if (![result, ...locals.map(({ type }) => type)].every((type) => plainTypes.includes(type)))
    return undefined;
  try {
    return {
      parameters,
      variables,
      body: block([read(as.getFunctionBody(func.ref))], result, exit),
    };
  } catch (error) {
    if (error instanceof UnknownInstruction) return undefined;
    throw error;
  }
}
