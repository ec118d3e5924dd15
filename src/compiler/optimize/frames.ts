// Stores on the shadow stack just the objects that are in use while the collector can run.
//
//   before: a = make(); b = make(); return a.n + b.n
//   after:  a = make(); frame[0] = a; b = make(); return a.n + b.n
//
// A local that asc would give a slot gets one in the function's frame. Any other object is pushed for
// the duration of the call that can collect. So is a local that only rare calls need, such as the one
// that makes an array grow, and then the usual path has no frame at all.
//
// Soundness: only the collector reads the shadow stack, so an object has to be there only during a
// call that can collect, and only if it is used afterwards. As in asc, a caller keeps its operands
// alive until the call returns, and the collector finds the objects in globals by itself.
import { STACK_POINTER } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { Liveness } from "../ir/liveness.js";
import {
  assigns,
  binary,
  block,
  call,
  get,
  hasValue,
  i32,
  type Local,
  localOf,
  type Node,
  rewrite,
  set,
  store,
  tee,
  temporary,
  Type,
  walk,
} from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import { checkStack } from "../ir/stack-check.js";
import { isRare } from "./rare-calls.js";

const SLOT_BYTES = 4;
/** A local that more rare calls than this need is stored once instead. */
const MAX_PUSHES = 4;
/** Beyond this many bytes, `memory.fill` clears a frame faster than stores do. */
const MAX_CLEARED_WITH_STORES = 96;

const stackPointer = (): Node => ({
  kind: "globalGet",
  type: Type.i32,
  children: [],
  name: STACK_POINTER,
});

function moveStackPointer(operator: "AddI32" | "SubI32", slots: number): Node {
  const moved = binary(operator, stackPointer(), i32(slots * SLOT_BYTES));
  return { kind: "globalSet", type: Type.none, children: [moved], name: STACK_POINTER };
}

function storeSlot(slot: number, value: Node): Node {
  const bytes = value.type === Type.i64 ? 8 : SLOT_BYTES;
  return store(stackPointer(), value, bytes, slot * SLOT_BYTES, SLOT_BYTES);
}

function reserve({ context }: Code, slots: number): Node[] {
  return [moveStackPointer("SubI32", slots), call(checkStack(context), [], Type.none)];
}

/** Runs `node`, and then frees that many slots. */
function thenPop(node: Node, slots: number): Node[] {
  const pop = moveStackPointer("AddI32", slots);
  if (!hasValue(node.type)) return [node, pop];
  const result = temporary(node.type);
  return [set(result, node), pop, get(result)];
}

function push(code: Code, locals: Local[]): Node {
  const name = `~asc-loader/push${locals.length}`;
  if (!code.trees.has(name)) {
    const parameters = locals.map(() => temporary(Type.i32));
    const stores = parameters.map((local, slot) => storeSlot(slot, get(local)));
    code.trees.set(name, {
      parameters,
      variables: [],
      body: block([...reserve(code, locals.length), ...stores]),
    });
  }
  return call(name, locals.map(get), Type.none);
}

function clear(code: Code, slots: number): Node[] {
  const bytes = slots * SLOT_BYTES;
  if (
    bytes > MAX_CLEARED_WITH_STORES &&
    code.context.program.options.hasFeature(code.context.toolchain.as.FEATURE_BULK_MEMORY)
  ) {
    const { module } = code.context.generator;
    const ref = module.memory_fill(module.i32(0), module.i32(0), module.i32(0));
    return [
      {
        kind: "other",
        name: "MemoryFill",
        type: Type.none,
        children: [stackPointer(), i32(0), i32(bytes)],
        ref,
      },
    ];
  }
  return Array.from({ length: Math.ceil(slots / 2) }, (_, pair) =>
    storeSlot(2 * pair, code.zero(2 * pair + 1 < slots ? Type.i64 : Type.i32)),
  );
}

/** Has each node hold the objects among its operands that must survive a collection. */
function holdOperands(code: Code, body: Node, isPermanent: (node: Node) => boolean): void {
  const visit = (node: Node): boolean => {
    const { kind, children } = node;
    const lastCollecting = children.map(visit).lastIndexOf(true);
    const collects = code.graph.canCollect(node);
    const waiting = collects
      ? children.length
      : kind === "block" || kind === "if"
        ? 0
        : lastCollecting;
    for (let position = 0; position < waiting; position++) {
      const operand = children[position];
      let local = localOf(operand);
      const isObject = local?.isObject || ("objects" in node && node.objects.includes(position));
      if (!isObject || isPermanent(operand)) continue;
      const later = children.slice(position + 1);
      if (!local?.isObject || later.some((each) => assigns(each, local as Local)))
        children[position] = tee((local = temporary(Type.i32, true)), operand);
      node.holds = [...(node.holds ?? []), local];
    }
    return collects || lastCollecting >= 0;
  };
  visit(body);
}

function layOut(code: Code, name: string, tree: Tree): void {
  const { graph, context } = code;
  const { as } = context.toolchain;
  // Neither asc's calls of `abort` nor JavaScript's calls through the table hold their operands.
  const callersHold =
    name !== context.program.abortInstance?.internalName && !graph.sharedTable?.has(name);
  const permanent = new Set(callersHold ? tree.parameters.filter(({ isObject }) => isObject) : []);
  walk(tree.body, (node) => node.kind === "localSet" && permanent.delete(node.local));
  holdOperands(code, tree.body, (node) => {
    if (node.kind !== "globalGet")
      return node.kind === "localGet" ? permanent.has(node.local) : node.kind === "i32";
    const global = context.program.elementsByName.get(node.name);
    return (
      global instanceof as.Global &&
      global.is(as.CommonFlags.Const) &&
      global.type.isManaged &&
      global.type.isClass
    );
  });

  const collects = (node: Node): boolean => graph.canCollect(node);
  const liveness = new Liveness(
    tree.body,
    (local) => local.isObject && !permanent.has(local),
    collects,
    true,
  );
  const pushes = new Map<Local, number>();
  const slots = new Map<Local, number>();
  walk(tree.body, (node) => {
    for (const local of collects(node) ? liveness.liveAfter(node) : []) {
      pushes.set(local, (pushes.get(local) ?? 0) + (isRare(node) ? 1 : Infinity));
      if (local.isOwn && (pushes.get(local) as number) > MAX_PUSHES && !slots.has(local))
        slots.set(local, slots.size);
    }
  });

  tree.body = rewrite(tree.body, (node) => {
    if (node.kind === "localSet" && slots.has(node.local)) {
      const { local, children, isTee } = node;
      const stored = storeSlot(slots.get(local) as number, tee(local, children[0]));
      return isTee ? block([stored, get(local)], local.type) : stored;
    }
    const pushed = collects(node)
      ? liveness.liveAfter(node).filter((local) => !slots.has(local))
      : [];
    if (pushed.length === 0 || node.type === Type.unreachable) return undefined;
    // The operands run first, as they may assign to a local, or call something that pushes too.
    const operands = node.children.map(({ type }) => temporary(type));
    const evaluate = node.children.map((operand, position) => set(operands[position], operand));
    node.children = operands.map(get);
    return block([...evaluate, push(code, pushed), ...thenPop(node, pushed.length)], node.type);
  });
  if (slots.size === 0) return;
  const unheld = callersHold ? [] : tree.parameters.filter((local) => slots.has(local));
  const entry = unheld.map((local) => storeSlot(slots.get(local) as number, get(local)));
  const steps = [
    ...reserve(code, slots.size),
    ...clear(code, slots.size),
    ...entry,
    ...thenPop(tree.body, slots.size),
  ];
  tree.body = block(steps, tree.body.type);
}

export function layOutFrames(code: Code): void {
  if (!code.context.program.options.stackSize) return;
  for (const [name, tree] of [...code.trees])
    if (code.graph.collecting.has(name)) layOut(code, name, tree);
}
