// Keeps the fields of a new object in locals, and creates the object only if and when something needs
// its address. The usual names for this are escape analysis and scalar replacement.
//
//   before: p = __new(16, Point); store(p, x); store(p + 8, y); return load(p) + load(p + 8)
//   after:  p.x = x; p.y = y; return p.x + p.y
//
// Each local that such an object can reach gets locals for the fields, and a flag that says whether they
// are in use. If it is not set, the local has an ordinary object, or null.
//
// Soundness: assigning one local to another copies the fields, and a copy cannot be told from the same
// object for as long as neither is changed nor gets an address. So those two things are allowed only
// through a local that is the only one with that object. `flows.ts` finds out which are.
import type { Code } from "../ir/code.js";
import {
  binary,
  block,
  call,
  copy,
  get,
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
} from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import { type Allocation, Flows } from "./flows.js";
import type { Field, Shape } from "./shapes.js";

/** An object that holds another has to be replaced before that one can be. */
const MAX_ROUNDS = 3;

/** What takes the place of an object in one local. */
interface Parts {
  shape: Shape;
  isVirtual: Local;
  fields: Map<Field, Local>;
  /** Whether the local can also have an ordinary object. */
  canBeReal: boolean;
}

/** The locals that get parts, and the allocations that those replace. */
function choose(flows: Flows): { shapes: Map<Local, Shape>; replaced: Set<Node> } {
  const shapes = new Map<Local, Shape>();
  const replaced = new Set<Node>();
  const needed = new Set<Node>();
  const consider = (
    { node, shape, local }: Allocation,
    isWorthIt: (escape: Node, depth: number) => boolean,
  ): void => {
    const reached = flows.reachedFrom(local);
    const escapes = reached.flatMap((each) => flows.escapesOf(each));
    const isPossible = reached.every(
      (each) => (shapes.get(each) ?? shape) === shape && flows.allowsParts(each, shape),
    );
    if (!isPossible || !escapes.every(({ node: escape, depth }) => isWorthIt(escape, depth)))
      return;
    replaced.add(node);
    for (const each of reached) shapes.set(each, shape);
    for (const escape of escapes) needed.add(escape.node);
  };
  // Creating an object later gains something only if that happens less often.
  for (const allocation of flows.allocations)
    consider(allocation, (_, depth) => depth < allocation.depth);
  for (const allocation of flows.allocations) consider(allocation, (escape) => needed.has(escape));
  return { shapes, replaced };
}

/** A store keeps only the low bits of a small integer. */
function narrow({ bytes, isSigned }: Field, value: Node): Node {
  if (bytes >= 4) return value;
  const unused = 32 - 8 * bytes;
  return binary(isSigned ? "ShrI32" : "ShrU32", binary("ShlI32", value, i32(unused)), i32(unused));
}

function either(condition: Local, ifTrue: Node, ifFalse: Node, type: number): Node {
  return { kind: "if", type, children: [get(condition), ifTrue, ifFalse] };
}

function create({ shape, fields, isVirtual }: Parts, local: Local): Node {
  const stores = [...fields].map(([{ bytes, offset }, value]) =>
    store(get(local), get(value), bytes, offset),
  );
  const allocation = call(shape.allocator, [i32(shape.size), i32(shape.id)], Type.i32);
  const steps = [set(local, allocation), ...stores, set(isVirtual, i32(0))];
  return { kind: "if", type: Type.none, children: [get(isVirtual), block(steps)] };
}

/** Returns whether it has changed anything. */
function replaceObjects(code: Code, tree: Tree): boolean {
  const flows = new Flows(code, tree);
  const { shapes, replaced } = choose(flows);
  if (shapes.size === 0) return false;
  const real = flows.canBeReal(shapes, replaced);
  const partsOf = new Map<Local, Parts>();
  for (const [local, shape] of shapes) {
    const fields = new Map(
      shape.fields.map((field) => [field, temporary(field.type, field.isObject)]),
    );
    partsOf.set(local, {
      shape,
      fields,
      isVirtual: temporary(Type.i32),
      canBeReal: real.has(local),
    });
  }

  /** What goes before `value` is assigned to `local`. */
  const assignParts = (local: Local, value: Node): Node[] => {
    const parts = partsOf.get(local);
    const source = partsOf.get(localOf(value) as Local);
    if (!parts) return [];
    const flag = source ? get(source.isVirtual) : i32(Number(replaced.has(value)));
    // Clearing the fields for an ordinary object too keeps old ones from counting as in use.
    const copies = [...parts.fields].map(([field, to]) =>
      set(to, source ? get(source.fields.get(field) as Local) : code.zero(field.type)),
    );
    return [set(parts.isVirtual, flag), ...copies];
  };

  tree.body = rewrite(tree.body, (node) => {
    node.holds &&= node.holds.flatMap((local) => [
      local,
      ...(partsOf.get(local)?.fields.values() ?? []),
    ]);
    const access = flows.accesses.get(node);
    const owner = access && partsOf.get(access.local);
    let result: Node = node;
    if (owner) {
      const field = owner.shape.fields.find(({ offset }) => offset === access.offset) as Field;
      const part = owner.fields.get(field) as Local;
      const value = access.isWrite ? (node.children.at(-1) as Node) : undefined;
      const virtual = !part
        ? i32(access.offset < 0 ? owner.shape.id : owner.shape.fields.length)
        : value
          ? set(
              part,
              narrow(
                field,
                copy(value, (local) => local),
              ),
            )
          : get(part);
      result = owner.canBeReal ? either(owner.isVirtual, virtual, node, node.type) : virtual;
    }

    const local = localOf(node);
    const parts = local && partsOf.get(local);
    if (parts && flows.nullTests.has(node)) result = binary("OrI32", node, get(parts.isVirtual));
    if (parts && flows.isEscape(node)) {
      const assignment = node.kind === "localSet" ? [set(local, node.children[0])] : [];
      // As an operand, it may have to wait in a local for the next one.
      result = tee(
        temporary(Type.i32, true),
        block([...assignment, create(parts, local), get(local)], Type.i32),
      );
    }

    const receiver = flows.receivers.get(node);
    const steps = receiver ? assignParts(receiver, node) : [];
    if (steps.length === 0) return result;
    if (replaced.has(node)) return block([...steps, i32(0)], Type.i32);
    const value = temporary(Type.i32);
    return block([set(value, result), ...steps, get(value)], Type.i32);
  });
  return true;
}

export function replaceLocalObjects(code: Code): void {
  const { program } = code.context;
  // A finalizer can count the objects. Without a shadow stack, asc does not mark which locals have any.
  if (program.lookup("__finalize") || !program.options.stackSize) return;
  for (const [name, tree] of code.trees) {
    if (!code.graph.collecting.has(name)) continue;
    for (let round = 0; round < MAX_ROUNDS && replaceObjects(code, tree); round++);
  }
  code.updateGraph();
}
