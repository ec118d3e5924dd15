// Turns asc's markers into facts about locals and calls, so that other passes see plain code.
// `frames.ts` later stores what the collector needs.
//
//   before: a = marker(make()); use(marker(a))
//   after:  a = make(); use(a)                      where `a` and the operand are objects
//
// Soundness: an object is in use until the last read of a local that refers to it, except in code with
// raw pointers. The standard library has those, so its locals are held until it returns. A user's code
// with raw pointers may depend on any slot of asc's, even on one that is left from an earlier call. It
// gets a local for each of those slots, which is assigned wherever asc would store, and is held too.
import type { Code } from "../ir/code.js";
import { functionNamed } from "../ir/functions.js";
import { isNull, type Local, type Node, tee, Type, unmarked } from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import type { RawPointers } from "./raw-pointers.js";

/** asc stores no null. */
function getsSlot(node: Node): boolean {
  return node.kind === "marker" && !isNull(unmarked(node));
}

function removeMarkers(
  code: Code,
  { body }: Tree,
  slots: Map<Local | number, Local> | undefined,
): void {
  const store = (slot: Local | number, value: Node): Node => {
    if (!slots) return value;
    if (!slots.has(slot))
      slots.set(slot, {
        type: Type.i32,
        isObject: true,
        isSlot: true,
        isOwn: typeof slot !== "number",
      });
    return tee(slots.get(slot) as Local, value);
  };
  /** `firstSlot` counts the slots that the operands of the calls around this node take, as asc does. */
  const visit = (node: Node, firstSlot: number): void => {
    const isCall = node.kind === "call" || node.kind === "callIndirect";
    const nextFree = firstSlot + (isCall ? node.children.filter(getsSlot).length : 0);
    if (node.kind === "call") node.objects = objectsOf(code, node.target);
    let slot = firstSlot;
    node.children = node.children.map((child, position) => {
      const value = unmarked(child);
      visit(value, nextFree);
      if (node.kind === "localSet" && value !== child) node.local.isObject ||= !slots;
      if (!getsSlot(child)) return value;
      if (node.kind === "localSet") return store(node.local, value);
      if (!isCall) return value;
      if (!node.objects.includes(position)) node.objects.push(position);
      return store(slot++, value);
    });
  };
  visit(body, 0);
}

function objectsOf({ context }: Code, name: string): number[] {
  return functionNamed(context, name)?.signature.getManagedOperandIndices() ?? [];
}

export function findRoots(code: Code, rawPointers: RawPointers): void {
  const withRawPointers = rawPointers.findUsers(code.graph);
  for (const [name, tree] of code.trees) {
    const instance = functionNamed(code.context, name);
    const isLibrary = instance && rawPointers.isStandard(instance);
    if (isLibrary && tree.body.kind === "block") tree.body.isLibrary = true;
    const collects = code.graph.collecting.has(name);
    const slots =
      collects && !isLibrary && withRawPointers.has(name)
        ? new Map<Local | number, Local>()
        : undefined;
    for (const position of objectsOf(code, name)) tree.parameters[position].isObject = true;
    removeMarkers(code, tree, slots);
    if (collects && (slots || isLibrary)) {
      const locals = [...tree.parameters, ...tree.variables, ...(slots?.values() ?? [])];
      tree.body.holds = locals.filter(({ isObject }) => isObject);
    }
  }
}
