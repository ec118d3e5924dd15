// Where the objects that a function creates go, and what is done with them, for `escapes.ts`.
import { ARRAY, NEW_ARRAY, OUR_NEW } from "../asc/names.js";
import { isFromStandardLibrary } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { Code } from "../ir/code.js";
import { Liveness } from "../ir/liveness.js";
import { type Label, type Local, localOf, type Node, some, Type } from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";

/** A field of a class, or an element of an array. The offset of an element is its index. */
export interface Field {
  offset: number;
  bytes: number;
  isSigned: boolean;
  type: number;
  isObject: boolean;
}

export interface Shape {
  allocator: string;
  id: number;
  size: number;
  fields: Field[];
}

export interface Allocation {
  node: Node;
  shape: Shape;
  /** The local that it is assigned to. */
  local: Local;
  /** How many loops are around it. */
  depth: number;
}

interface Access {
  local: Local;
  offset: number;
  isWrite: boolean;
  fits(shape: Shape): boolean;
}

/** A read of a local whose value is then used as an address. */
interface Escape {
  node: Node;
  depth: number;
  /** Whether it is in inlined code of the standard library, which may not expect a collection there. */
  isInLibrary: boolean;
}

interface Uses {
  /** The locals that it is assigned to. */
  next: Local[];
  /** The values that are assigned to it, apart from null. */
  sources: Node[];
  accesses: Access[];
  escapes: Escape[];
}

const MAX_FIELDS = 16;
/** Where an object's class id is, relative to its address. */
const CLASS_ID = -8;
/** Stands for an array's length in `Access.offset`. */
const LENGTH = Infinity;

const shapeCaches = new WeakMap<Code, Map<string, Shape | undefined>>();

function toField(type: Asc.Type, offset: number): Field {
  return {
    offset,
    bytes: type.byteSize,
    isSigned: type.isSignedIntegerValue,
    type: type.toRef(),
    isObject: type.isManaged,
  };
}

/** The classes of the standard library are left out, as their fields have raw pointers. */
function fieldsOf({ context: { toolchain } }: Code, owner: Asc.Class): Field[] | undefined {
  for (let each = owner; each.base; each = each.base)
    if (isFromStandardLibrary(toolchain, each)) return undefined;
  if (!owner.base) return undefined;
  return [...(owner.members?.values() ?? [])].flatMap((member) =>
    member instanceof toolchain.as.PropertyPrototype && member.instance?.isField
      ? toField(member.instance.type, member.instance.memoryOffset)
      : [],
  );
}

/** For a call that creates an object of a class, or an array whose elements are then assigned one by one. */
function shapeOf(code: Code, node: Node): Shape | undefined {
  const { program } = code.context;
  if (
    node.kind !== "call" ||
    (node.target !== NEW_ARRAY && node.target !== program.newInstance.internalName)
  )
    return undefined;
  const values = node.children.map((operand) => (operand.kind === "i32" ? operand.value : NaN));
  const cache = shapeCaches.get(code) ?? new Map<string, Shape | undefined>();
  shapeCaches.set(code, cache);
  const key = values.join();
  if (!cache.has(key)) {
    const isArray = node.target === NEW_ARRAY;
    const [size, id] = [values[0], values[isArray ? 2 : 1]];
    const owner =
      values.some(Number.isNaN) || (isArray && (values[3] !== 0 || size > MAX_FIELDS))
        ? undefined
        : program.managedClasses.get(id);
    const element = isArray && owner?.typeArguments?.[0];
    const fields = element
      ? Array.from({ length: size }, (_, index) => toField(element, index))
      : owner && !isArray && fieldsOf(code, owner);
    cache.set(
      key,
      fields && fields.length <= MAX_FIELDS
        ? { allocator: node.target, id, size, fields }
        : undefined,
    );
  }
  return cache.get(key);
}

function isNull(node: Node): boolean {
  return node.kind === "i32" && node.value === 0;
}

function accessOf(node: Node): Access | undefined {
  const [first, second] = node.children as (Node | undefined)[];
  const value = node.children.at(-1);
  // Storing anything else could change the local, or create its object, after the local is read.
  const isSimple = value?.children.length === 0 && localOf(value) !== (first && localOf(first));
  if (
    node.kind === "load" &&
    first?.kind === "binary" &&
    first.operator === "SubI32" &&
    node.offset === 0
  ) {
    const [object, distance] = first.children;
    const isClassId =
      object.kind === "localGet" && distance.kind === "i32" && distance.value === -CLASS_ID;
    return isClassId
      ? { local: object.local, offset: CLASS_ID, isWrite: false, fits: () => true }
      : undefined;
  }
  if (first?.kind !== "localGet") return undefined;
  const { local } = first;
  if (node.kind === "load" || (node.kind === "store" && isSimple)) {
    const { offset, bytes, kind, isSigned } = node;
    const type = kind === "load" ? node.type : value?.type;
    const fits = ({ allocator, fields }: Shape): boolean =>
      allocator !== NEW_ARRAY &&
      fields.some(
        (field) =>
          field.offset === offset &&
          field.bytes === bytes &&
          field.type === type &&
          (kind === "store" || bytes >= 4 || field.isSigned === isSigned),
      );
    return { local, offset, isWrite: kind === "store", fits };
  }
  const method =
    node.kind === "call" &&
    node.target.startsWith(ARRAY) &&
    /#(__get|__uget|__set|get:length)$/.exec(node.target)?.[1];
  const offset =
    method === "get:length" ? LENGTH : second?.kind === "i32" ? second.value : undefined;
  if (!method || offset === undefined) return undefined;
  const isWrite = method === "__set";
  // Reading a hole is an error, and evaluating the value must not change which array is meant.
  const isUnsafe =
    isWrite && (isNull(value as Node) || some(value as Node, (each) => localOf(each) === local));
  const fits = ({ allocator, fields }: Shape): boolean =>
    allocator === NEW_ARRAY &&
    (offset === LENGTH ||
      (offset in fields && !(isUnsafe && (fields[0].isObject || !isNull(value as Node)))));
  return { local, offset, isWrite, fits };
}

export class Flows {
  readonly allocations: Allocation[] = [];
  /** For each node that can be the value of an assignment, the local that gets it. */
  readonly receivers = new Map<Node, Local>();
  readonly accesses = new Map<Node, Access>();
  /** The reads of locals that only test for null. */
  readonly nullTests = new Set<Node>();
  private readonly escapes = new Set<Node>();
  private readonly uses = new Map<Local, Uses>();
  /** What gets the value of a branch to each block. */
  private readonly atLabel = new Map<Label, Local | undefined>();
  private shared?: Set<Local>;

  constructor(
    private readonly code: Code,
    private readonly tree: Tree,
  ) {
    if (some(tree.body, (node) => shapeOf(code, node) !== undefined))
      this.visit(tree.body, undefined, 0, false);
  }

  /** A local, and all that its value can be assigned to. */
  reachedFrom(...locals: Local[]): Local[] {
    const reached = new Set(locals);
    for (const local of reached) for (const next of this.usesOf(local).next) reached.add(next);
    return [...reached];
  }

  escapesOf(local: Local): Escape[] {
    return this.usesOf(local).escapes;
  }

  isEscape(node: Node): boolean {
    return this.escapes.has(node);
  }

  /** Whether a local can have an object of this shape in parts. */
  allowsParts(local: Local, shape: Shape): boolean {
    const { accesses, escapes, sources } = this.usesOf(local);
    if (
      !accesses.every((access) => access.fits(shape)) ||
      escapes.some(({ isInLibrary }) => isInLibrary)
    )
      return false;
    // An array is never created later, and never mixed with ordinary ones. Nor is an object whose
    // fields would need asc's write barrier.
    const needsBarrier =
      shape.fields.some(({ isObject }) => isObject) && shape.allocator !== OUR_NEW;
    if (escapes.length > 0 && (shape.allocator === NEW_ARRAY || needsBarrier)) return false;
    if (
      shape.allocator === NEW_ARRAY &&
      (sources.length > 1 || this.tree.parameters.includes(local))
    )
      return false;
    return (
      !(escapes.length > 0 || accesses.some(({ isWrite }) => isWrite)) ||
      !this.findShared().has(local)
    );
  }

  /** Which of the locals with parts can also have an ordinary object. `replaced` has the allocations that go. */
  canBeReal(withParts: Map<Local, Shape>, replaced: Set<Node>): Set<Local> {
    const isReal = (source: Node): boolean =>
      !replaced.has(source) && !withParts.has(localOf(source) as Local);
    const first = [...withParts.keys()].filter((local) => {
      const { escapes, sources } = this.usesOf(local);
      return escapes.length > 0 || sources.some(isReal) || this.tree.parameters.includes(local);
    });
    return new Set(this.reachedFrom(...first));
  }

  /** The locals whose object another local may have at the same time. */
  private findShared(): Set<Local> {
    if (this.shared) return this.shared;
    const isCopy = (node: Node): boolean => this.receivers.has(node) && localOf(node) !== undefined;
    const liveness = new Liveness(this.tree.body, ({ isObject }) => isObject, isCopy, false);
    const copied = [...this.receivers].flatMap(([node, receiver]) => {
      const source = localOf(node);
      return source && source !== receiver && liveness.isLiveAfter(node, source) ? source : [];
    });
    return (this.shared = new Set(this.reachedFrom(...copied)));
  }

  private usesOf(local: Local): Uses {
    let uses = this.uses.get(local);
    if (!uses) this.uses.set(local, (uses = { next: [], sources: [], accesses: [], escapes: [] }));
    return uses;
  }

  /** `receiver` is the local that gets the node's value. If there is none, the value may go anywhere. */
  private visit(
    node: Node,
    receiver: Local | undefined,
    depth: number,
    isInLibrary: boolean,
  ): void {
    const { children } = node;
    const visit = (child: Node, to?: Local): void =>
      this.visit(
        child,
        to,
        depth + Number(node.kind === "loop"),
        isInLibrary || (node.kind === "block" && Boolean(node.isLibrary)),
      );
    const test = (child: Node): void => {
      if (localOf(child)) this.nullTests.add(child);
      visit(child);
    };
    if (node.kind === "block") {
      if (node.label) this.atLabel.set(node.label, receiver);
      children.forEach((child, index) =>
        visit(child, index === children.length - 1 ? receiver : undefined),
      );
      return;
    }
    if (node.kind === "if") {
      test(children[0]);
      for (const arm of children.slice(1)) visit(arm, receiver);
      return;
    }

    const local = localOf(node);
    if (receiver && node.type === Type.i32) {
      this.receivers.set(node, receiver);
      if (!isNull(node)) this.usesOf(receiver).sources.push(node);
      if (local) this.usesOf(local).next.push(receiver);
      const shape = shapeOf(this.code, node);
      if (shape) this.allocations.push({ node, shape, local: receiver, depth });
    } else if (local?.isObject && node.type === Type.i32 && !this.nullTests.has(node)) {
      this.escapes.add(node);
      this.usesOf(local).escapes.push({ node, depth, isInLibrary });
    }

    const access = accessOf(node);
    if (access) {
      this.accesses.set(node, access);
      this.usesOf(access.local).accesses.push(access);
      children.slice(1).forEach((child) => visit(child));
    } else if (node.kind === "localSet")
      visit(children[0], node.local.isObject && !node.local.isSlot ? node.local : undefined);
    else if (node.kind === "break" && children.length > Number(node.isConditional)) {
      visit(children[0], this.atLabel.get(node.label));
    } else if (
      node.kind === "drop" ||
      node.kind === "break" ||
      (node.kind === "unary" && node.operator === "EqzI32")
    )
      children.forEach(test);
    else if (node.kind === "binary" && /^(Eq|Ne)I32$/.test(node.operator) && children.some(isNull))
      children.forEach(test);
    else children.forEach((child) => visit(child));
  }
}
