// Where the objects that a function creates go, and what is done with them, for `escapes.ts`.
import { NEW_ARRAY, OUR_NEW } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { Liveness } from "../ir/liveness.js";
import { isNull, type Label, type Local, localOf, type Node, some, Type } from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import { type Access, accessOf, type Shape, shapeOf } from "./shapes.js";

export interface Allocation {
  node: Node;
  shape: Shape;
  /** The local that it is assigned to. */
  local: Local;
  /** How many loops are around it. */
  depth: number;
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
