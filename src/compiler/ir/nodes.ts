// Generated code as a tree that passes can rewrite. `read.ts` makes it, and `write.ts` gives it back.
import type { Asc } from "../asc/types.js";

/** Binaryen's numbers for the types that passes create. */
export const Type = { none: 0, unreachable: 1, i32: 2, i64: 3, f32: 4, f64: 5 } as const;

export interface Local {
  type: number;
  /** Whether it refers to an object that the collector has to see. */
  isObject: boolean;
  /** Whether asc would give it a slot in this function's frame. It would not for what a pass adds. */
  isOwn?: boolean;
  /** Whether it stands for a slot of asc's, and is never read. See `optimize/roots.ts`. */
  isSlot?: boolean;
  /** Whether it is the `this` of a constructor that starts by allocating it. */
  isThis?: boolean;
}

/** What a branch goes to. Only its identity matters. */
export type Label = object;

interface Common {
  /** The type of its value. */
  type: number;
  /** The operands, in the order in which they run. */
  children: Node[];
  /** Its place in the source, if the build records places. */
  place?: Asc.Range;
  /** Locals whose objects stay alive, although nothing may read them again: in a block, or up to this node. */
  holds?: Local[];
}

/** `ref` is an expression in Binaryen, which has the details that no pass needs. */
export type Node = Common &
  /** `isLibrary`: it is the inlined body of a function of the standard library. */
  (
    | { kind: "block"; label?: Label; isLibrary?: boolean }
    | { kind: "loop"; label: Label }
    | { kind: "break"; label: Label; isConditional: boolean }
    | { kind: "switch"; labels: Label[] }
    | { kind: "if" | "select" | "drop" | "unreachable" | "marker" }
    /** `objects` has the positions of the operands that are objects. `isFinal`: a trap follows. */
    | { kind: "call"; target: string; objects: number[]; isFinal?: boolean }
    | { kind: "callIndirect"; signature: string; objects: number[] }
    | { kind: "localGet"; local: Local }
    | { kind: "localSet"; local: Local; isTee: boolean }
    | { kind: "globalGet" | "globalSet"; name: string }
    | { kind: "i32"; value: number }
    | {
        kind: "load" | "store";
        bytes: number;
        offset: number;
        align: number;
        isSigned: boolean;
        /** The function that it was read from, which says what field it is. */
        origin?: string;
      }
    | { kind: "unary" | "binary"; operator: string }
    | { kind: "other"; name: string; ref: number }
  );

export type NodeOf<Kind extends Node["kind"]> = Node & { kind: Kind };

export function i32(value: number): Node {
  return { kind: "i32", type: Type.i32, children: [], value };
}

export function get(local: Local): Node {
  return { kind: "localGet", type: local.type, children: [], local };
}

export function set(local: Local, value: Node): Node {
  return { kind: "localSet", type: Type.none, children: [value], local, isTee: false };
}

export function tee(local: Local, value: Node): Node {
  return { kind: "localSet", type: local.type, children: [value], local, isTee: true };
}

export function block(children: Node[], type: number = Type.none, label?: Label): NodeOf<"block"> {
  return { kind: "block", type, children, label };
}

export function call(target: string, children: Node[], type: number, objects: number[] = []): Node {
  return { kind: "call", type, children, target, objects };
}

export function binary(operator: string, left: Node, right: Node): Node {
  return { kind: "binary", type: Type.i32, children: [left, right], operator };
}

/** Loads an `i32`. */
export function load(address: Node, offset = 0): Node {
  return {
    kind: "load",
    type: Type.i32,
    children: [address],
    bytes: 4,
    offset,
    align: 4,
    isSigned: false,
  };
}

export function store(
  address: Node,
  value: Node,
  bytes: number,
  offset: number,
  align = bytes,
): Node {
  return {
    kind: "store",
    type: Type.none,
    children: [address, value],
    bytes,
    offset,
    align,
    isSigned: false,
  };
}

export function temporary(type: number, isObject = false): Local {
  return { type, isObject };
}

/** Whether an expression of this type leaves a value. */
export function hasValue(type: number): boolean {
  return type !== Type.none && type !== Type.unreachable;
}

export function isNull(node: Node): boolean {
  return node.kind === "i32" && node.value === 0;
}

/** The local that an expression leaves its value in, if any. */
export function localOf(node: Node): Local | undefined {
  return node.kind === "localGet" || node.kind === "localSet" ? node.local : undefined;
}

/** The value inside a marker, or the node itself. */
export function unmarked(node: Node): Node {
  return node.kind === "marker" ? unmarked(node.children[0]) : node;
}

/** Visits each node before its operands. `depth` counts the loops around it. */
export function walk(node: Node, visit: (node: Node, depth: number) => void, depth = 0): void {
  visit(node, depth);
  for (const child of node.children) walk(child, visit, node.kind === "loop" ? depth + 1 : depth);
}

export function some(node: Node, test: (node: Node) => boolean): boolean {
  return test(node) || node.children.some((child) => some(child, test));
}

export function assigns(node: Node, local: Local): boolean {
  return some(node, (each) => each.kind === "localSet" && each.local === local);
}

/** Visits each node after its operands, and puts what `replace` returns in its place. */
export function rewrite(node: Node, replace: (node: Node) => Node | undefined): Node {
  const { children } = node;
  for (let index = 0; index < children.length; index++)
    children[index] = rewrite(children[index], replace);
  const replacement = replace(node) ?? node;
  replacement.place ??= node.place;
  return replacement;
}

/** Copies a tree, with new labels. `rename` gives what to read, or which local to use, for each local. */
export function copy(root: Node, rename: (local: Local) => Local | Node): Node {
  const labels = new Map<Label, Label>();
  const visit = (node: Node): Node => {
    const made = { ...node };
    if (made.kind === "block" || made.kind === "loop") {
      if (made.label) labels.set(made.label, (made.label = {}));
    } else if (made.kind === "break") made.label = labels.get(made.label) ?? made.label;
    else if (made.kind === "switch") made.labels = made.labels.map((to) => labels.get(to) ?? to);
    else if (made.kind === "localGet" || made.kind === "localSet") {
      const renamed = rename(made.local);
      if ("kind" in renamed) return { ...renamed, children: [] };
      made.local = renamed;
    }
    made.holds &&= made.holds.flatMap((local) => {
      const renamed = rename(local);
      return "kind" in renamed ? (localOf(renamed) ?? []) : renamed;
    });
    made.children = node.children.map(visit);
    return made;
  };
  return visit(root);
}
