// Gives a tree back to Binaryen, as the code of a function.
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "./binaryen-api.js";
import { functionNamed } from "./functions.js";
import { OTHER_INSTRUCTIONS } from "./instructions.js";
import { type Label, type Local, type Node, Type } from "./nodes.js";
import type { Tree } from "./read.js";

/** Replaces the function with this name, or adds it. */
export function writeTree(context: ProgramContext, name: string, tree: Tree): void {
  const { as } = context.toolchain;
  const { module } = context.generator;
  const api = apiOf(context.toolchain);
  const indexes = new Map([...tree.parameters, ...tree.variables].map((local, at) => [local, at]));
  const labels = new Map<Label, string>();
  const places = new Map<number, Asc.Range>();

  const indexOf = (local: Local): number => {
    if (!indexes.has(local)) indexes.set(local, indexes.size);
    return indexes.get(local) as number;
  };
  const nameOf = (label: Label): string => {
    if (!labels.has(label)) labels.set(label, `L${labels.size}`);
    return labels.get(label) as string;
  };

  // prettier-ignore
  const create = (node: Node, operands: number[]): number => {
    const [first, second, third] = operands;
    switch (node.kind) {
      case "block": return module.block((node.label && labels.get(node.label)) ?? null, operands, node.type);
      case "loop": return module.loop(nameOf(node.label), first);
      case "if": return module.if(first, second, third);
      case "break": return module.br(nameOf(node.label), node.isConditional ? operands.pop() : 0, operands[0]);
      case "switch": return module.switch(node.labels.slice(0, -1).map(nameOf), nameOf(node.labels.at(-1) as Label), first);
      case "select": return (module.select as (...values: number[]) => number)(first, second, third, node.type);
      case "drop": return module.drop(first);
      case "unreachable": return api._BinaryenUnreachable(module.ref);
      case "marker": return module.tostack(first);
      case "call": return module.call(node.target, operands, node.type);
      case "callIndirect": {
        const [params, results] = node.signature.split(" ").map(Number);
        return module.call_indirect(null, operands.pop() as number, operands, params, results);
      }
      case "localGet": return module.local_get(indexOf(node.local), node.local.type);
      case "localSet":
        return node.isTee ? module.local_tee(indexOf(node.local), first, false, node.local.type) : module.local_set(indexOf(node.local), first, false);
      case "globalGet": return module.global_get(node.name, node.type);
      case "globalSet": return module.global_set(node.name, first);
      case "i32": return module.i32(node.value);
      case "load": return module.load(node.bytes, node.isSigned, first, node.type, node.offset, node.align);
      case "store": {
        const type = as.getExpressionType(second);
        if (type === Type.unreachable) return module.block(null, [module.drop(first), second]);
        return module.store(node.bytes, first, second, type, node.offset, node.align);
      }
      case "unary": return module.unary(as.UnaryOp[node.operator as "EqzI32"], first);
      case "binary": return module.binary(as.BinaryOp[node.operator as "AddI32"], first, second);
      case "other": {
        const made = module.copyExpression(node.ref);
        OTHER_INSTRUCTIONS[node.name]?.forEach((operand, at) => api[`_Binaryen${node.name}Set${operand}`](made, operands[at]));
        api._BinaryenExpressionFinalize(made);
        return made;
      }
    }
  };
  /** Inlined code of the standard library has no place, and gets that of its call. */
  const write = (node: Node, outerPlace?: Asc.Range): number => {
    const place = node.place ?? outerPlace;
    const made = create(
      node,
      node.children.map((child) => write(child, place)),
    );
    if (place) places.set(made, place);
    return made;
  };

  const body = write(tree.body);
  const types = [...indexes.keys()].map(({ type }) => type);
  const params = as.createType(types.splice(0, tree.parameters.length));
  if (module.hasFunction(name)) module.removeFunction(name);
  const func = module.addFunction(name, params, tree.body.type, types, body);
  // asc knows nothing of a function that a pass has added, or of one that a transform has replaced.
  const instance = functionNamed(context, name);
  if (instance) instance.debugLocations = places;
  const localsByIndex = instance?.localsByIndex.slice(0, indexes.size) ?? [];
  const described = { program: context.program, debugLocations: places, localsByIndex };
  as.Function.prototype.addDebugInfo.call(described, module, func);
}
