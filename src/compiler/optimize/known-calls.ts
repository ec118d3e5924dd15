// Calls a function value directly where it is known which function that is. A function that is given
// one, such as `map`, is copied for it, so that the inliner can put the callback into its loop.
//
//   before: map(array, double)          map(array, fn) { … call_indirect(x, load(fn)) … }
//   after:  map|1(array, double)        map|1(array, fn) { … double(x) … }
//
// Soundness: each function of the module has one static object, and its place in the table is fixed.
// Only raw pointers, or JavaScript with access to the table, could change either.
import type { Code } from "../ir/code.js";
import { Liveness } from "../ir/liveness.js";
import {
  assigns,
  copy,
  i32,
  type Local,
  type Node,
  type NodeOf,
  rewrite,
  some,
  Type,
  walk,
} from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import { sizeOf } from "./inlining.js";

/** How many nodes the second and later copies of functions may add: this many, and a share of the module. */
const MAX_GROWTH = 400;
const MAX_MODULE_GROWTH = 0.1;

/** The function that each static function object calls, by its address. */
function findFunctionObjects({
  context: { program, generator, toolchain },
}: Code): Map<number, string> {
  const targets = new Map<number, string>();
  for (const instance of program.instancesByName.values()) {
    if (!(instance instanceof toolchain.as.Function) || !instance.memorySegment) continue;
    // In place of a method or a function with default values, the table has a stub.
    if (generator.functionTable.includes(instance))
      targets.set(
        Number(instance.memorySegment.offset) + program.totalOverhead,
        instance.internalName,
      );
  }
  return targets;
}

class KnownCalls {
  private readonly targets: Map<number, string>;
  private readonly copies = new Map<string, string>();
  private readonly copyCounts = new Map<string, number>();
  private growthLeft = MAX_GROWTH;

  constructor(private readonly code: Code) {
    this.targets = findFunctionObjects(code);
    for (const { body } of code.trees.values()) this.growthLeft += sizeOf(body) * MAX_MODULE_GROWTH;
  }

  run(): void {
    if (this.targets.size === 0) return;
    // This also visits the copies that are added on the way.
    for (const tree of this.code.trees.values()) {
      this.propagate(tree);
      tree.body = rewrite(tree.body, (node) => {
        if (node.kind === "call") this.useCopy(node);
        return node.kind === "callIndirect" ? this.callDirectly(node) : undefined;
      });
    }
    this.code.updateGraph();
  }

  /** The address of the function object that a node evaluates to. */
  private addressOf(node: Node): number | undefined {
    const { module } = this.code.context.generator;
    const { as } = this.code.context.toolchain;
    let address = node.kind === "i32" ? node.value : undefined;
    const global = node.kind === "globalGet" && module.getGlobal(node.name);
    const initial = global && !as.isGlobalMutable(global) && as.getGlobalInit(global);
    if (
      initial &&
      (as.getExpressionId(initial) as number) === as.ExpressionId.Const &&
      node.type === Type.i32
    )
      address = as.getConstValueI32(initial);
    return this.targets.has(address as number) ? address : undefined;
  }

  /** Replaces each read of a local that always has the same function. */
  private propagate(tree: Tree): void {
    const known = new Map<Local, number | undefined>(
      tree.parameters.map((local) => [local, undefined]),
    );
    walk(tree.body, (node) => {
      if (node.kind !== "localSet" || !node.local.isObject) return;
      const [value] = node.children;
      const address = value.kind === "localGet" ? known.get(value.local) : this.addressOf(value);
      known.set(node.local, known.has(node.local) ? undefined : address);
    });
    if (![...known.values()].some(Boolean)) return;
    const { atEntry } = new Liveness(
      tree.body,
      (local) => Boolean(known.get(local)),
      () => false,
      false,
    );
    // One local may have got its value from another, so nothing is replaced if one of them is uncertain.
    let isSure = atEntry === 0n;
    walk(tree.body, (node) => {
      if (node.kind !== "localSet") return;
      const [value] = node.children;
      if (known.get(node.local) && value.kind === "localGet" && !known.get(value.local))
        isSure = false;
    });
    if (isSure)
      tree.body = rewrite(tree.body, (node) =>
        node.kind === "localGet" && known.get(node.local)
          ? i32(known.get(node.local) as number)
          : undefined,
      );
  }

  /** asc loads the index from the object, after it has set globals that only stubs and JavaScript's functions read. */
  private callDirectly({
    children,
    signature,
    type,
    objects,
  }: NodeOf<"callIndirect">): Node | undefined {
    const index = children.at(-1) as Node;
    let object = index.kind === "load" ? index.children[0] : undefined;
    while (
      object?.kind === "block" &&
      object.children[0]?.kind === "globalSet" &&
      object.children.length === 2
    ) {
      const [first, second]: Node[] = object.children;
      object =
        second.kind === "globalGet" && first.kind === "globalSet" && second.name === first.name
          ? first.children[0]
          : second;
    }
    const target = this.targets.get((object && this.addressOf(object)) ?? 0);
    if (!target || this.code.graph.functions.get(target)?.signature !== signature) return undefined;
    return { kind: "call", type, children: children.slice(0, -1), target, objects };
  }

  private useCopy(node: NodeOf<"call">): void {
    const tree = this.code.trees.get(node.target);
    if (!tree) return;
    const addresses = node.children.map((operand, position) => {
      const address = node.objects.includes(position) ? this.addressOf(operand) : undefined;
      return address &&
        !assigns(tree.body, tree.parameters[position]) &&
        this.isCalled(tree, position)
        ? address
        : undefined;
    });
    if (!addresses.some(Boolean)) return;
    const key = `${node.target} ${addresses.join()}`;
    if (!this.copies.has(key)) {
      // The first copy usually leaves the original unused.
      const count = this.copyCounts.get(node.target) ?? 0;
      const growth = count > 0 ? sizeOf(tree.body) : 0;
      if (growth > this.growthLeft) return;
      this.growthLeft -= growth;
      this.copyCounts.set(node.target, count + 1);
      this.copies.set(key, `${node.target}|${this.copies.size}`);
      this.code.trees.set(this.copies.get(key) as string, this.bind(tree, addresses));
    }
    node.target = this.copies.get(key) as string;
  }

  /** Whether a function may call a parameter, itself or through others. */
  private isCalled(tree: Tree, position: number, seen = new Set<Local>()): boolean {
    const parameter = tree.parameters[position];
    if (seen.has(parameter)) return false;
    seen.add(parameter);
    return some(tree.body, (node) => {
      if (node.kind === "callIndirect") return true;
      const callee = node.kind === "call" && this.code.trees.get(node.target);
      const at = node.children.findIndex(
        (operand) => operand.kind === "localGet" && operand.local === parameter,
      );
      return Boolean(callee) && at >= 0 && this.isCalled(callee as Tree, at, seen);
    });
  }

  private bind({ parameters, variables, body }: Tree, addresses: (number | undefined)[]): Tree {
    const renamed = new Map<Local, Local>();
    const rename = (local: Local): Local =>
      renamed.get(local) ?? (renamed.set(local, { ...local }).get(local) as Local);
    const bound = copy(body, (local) => {
      const address = addresses[parameters.indexOf(local)];
      return address ? i32(address) : rename(local);
    });
    return { parameters: parameters.map(rename), variables: variables.map(rename), body: bound };
  }
}

export function callKnownFunctions(code: Code): void {
  if (!code.graph.sharedTable) new KnownCalls(code).run();
}
