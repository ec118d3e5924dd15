// A module's functions as trees, while passes work on them.
import type { ProgramContext } from "../program-context.js";
import { CallGraph } from "./call-graph.js";
import { type Call, type GeneratedFunction } from "./functions.js";
import { i32, type Node, Type, walk } from "./nodes.js";
import { readTree, type Tree } from "./read.js";
import { writeTree } from "./write.js";

export class Code {
  /** The functions that have been read. Imports have no tree, and neither has a function with an instruction that passes do not know. */
  readonly trees = new Map<string, Tree>();
  graph: CallGraph;

  private readonly unreadable = new Set<string>();

  /** `holdsOf` gives the indexes of the locals that the last call in a block holds. */
  constructor(
    readonly context: ProgramContext,
    private readonly holdsOf: (block: number) => number[] | undefined = () => undefined,
  ) {
    this.graph = new CallGraph(context);
  }

  /** Reads a function if that has not happened yet. */
  treeOf(name: string): Tree | undefined {
    const func = this.graph.functions.get(name);
    if (func && !func.isImport && !this.trees.has(name) && !this.unreadable.has(name)) {
      const tree = readTree(this.context, func, this.holdsOf);
      if (tree) this.trees.set(name, tree);
      else this.unreadable.add(name);
    }
    return this.trees.get(name);
  }

  readAll(): this {
    for (const name of this.graph.functions.keys()) this.treeOf(name);
    return this;
  }

  /** Call this after a pass has changed calls or added functions. */
  updateGraph(): void {
    const { as } = this.context.toolchain;
    const functions = new Map(this.graph.functions);
    for (const [name, { parameters, body }] of this.trees) {
      const calls: Call[] = [];
      walk(body, (node) => {
        if (node.kind === "call" || node.kind === "callIndirect") calls.push(node);
      });
      const signature = `${as.createType(parameters.map(({ type }) => type))} ${body.type}`;
      functions.set(name, { ...functions.get(name), name, signature, calls } as GeneratedFunction);
    }
    this.graph = new CallGraph(this.context, functions);
  }

  /** The value that a local of this type starts with. */
  zero(type: number): Node {
    const { module } = this.context.generator;
    if (type === Type.i32) return i32(0);
    const makers: Record<number, (() => number) | undefined> = {
      [Type.i64]: () => module.i64(0),
      [Type.f32]: () => module.f32(0),
      [Type.f64]: () => module.f64(0),
    };
    const ref = makers[type]?.() ?? module.v128(new Uint8Array(16));
    return { kind: "other", name: "Const", type, children: [], ref };
  }

  write(): void {
    for (const [name, tree] of this.trees) writeTree(this.context, name, tree);
  }
}
