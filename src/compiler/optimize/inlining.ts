// Inlines element access, `length`, `charCodeAt`, field accessors and other small functions, and
// larger ones that run in loops. asc does not, as Binaryen will not inline a function that can call
// `abort`, and V8 in Node 20 inlines no WebAssembly at all.
//
//   before: total += get(point, i + 1)
//   after:  total += { index = i + 1; if (index >= load(point + 8)) abort(); load(…) }
//
// Soundness: the operands run first and in their order, and the callee's locals start at zero. A read
// of a local or a constant takes the place of a parameter only if neither can change meanwhile. What
// the callee holds, its copy holds.
import { ARRAY, isRuntime, NEW_ARRAY, OUR_NEW, VISIT, VISITORS } from "../asc/names.js";
import type { Code } from "../ir/code.js";
import { functionNamed } from "../ir/functions.js";
import {
  assigns,
  block,
  copy,
  isNull,
  type Local,
  localOf,
  type Node,
  type NodeOf,
  rewrite,
  set,
  some,
  Type,
  walk,
} from "../ir/nodes.js";
import type { Tree } from "../ir/read.js";
import { isRare } from "./rare-calls.js";

// Sizes count nodes, with those of inlined callees. `Array#__get` has 17.
/** Without a branch, a function of this size is no larger than its call. */
const TRIVIAL = 8;
const SMALL = 45;
/** The same for the project's own functions, which are mostly made of inlined accesses. */
const SMALL_OWN = 65;
const LARGE = 300;
/** How much the copies of large functions may add, as a share of the module. */
const MAX_MODULE_GROWTH = 0.12;
/** How much may be added to one function. Binaryen's time grows much faster than a function does. */
const MAX_FUNCTION_GROWTH = 2000;

interface Site {
  node: NodeOf<"call">;
  /** How many loops are around it. */
  depth: number;
}

/** A call of `abort` counts as next to nothing: it does not run, and Binaryen merges its copies. */
export function sizeOf(node: Node): number {
  if (node.kind === "call" && node.isFinal) return 1;
  return node.children.reduce((sum, child) => sum + sizeOf(child), Number(node.kind !== "block"));
}

export function sitesIn({ body }: Tree): Site[] {
  const sites: Site[] = [];
  walk(body, (node, depth) => node.kind === "call" && sites.push({ node, depth }));
  return sites;
}

/** Returns the block that starts with a constructor's `if (!this) this = __new(…)`, if there is one. */
function findAllocation(node: Node): Node | undefined {
  const [first] = node.children as (Node | undefined)[];
  if (first?.kind === "block") return findAllocation(first);
  const [test, allocation] = first?.kind === "if" ? first.children : [];
  return test?.kind === "unary" &&
    allocation.kind === "localSet" &&
    allocation.local === localOf(test.children[0])
    ? node
    : undefined;
}

/** `new` passes null, and `super` an object. */
function decideAllocation(body: Node, self: Node): void {
  const { children } = findAllocation(body) as Node;
  if (isNull(self)) children[0] = children[0].children[1];
  else if (self.kind === "localGet" && self.local.isThis) children.shift();
}

function expand(code: Code, { target, children: operands, type, holds }: NodeOf<"call">): Node {
  const { parameters, variables, body } = code.trees.get(target) as Tree;
  const renamed = new Map<Local, Local | Node>();
  const rename = (local: Local): Local | Node => {
    if (!renamed.has(local)) renamed.set(local, { ...local, isOwn: false });
    return renamed.get(local) as Local | Node;
  };
  const start = operands.flatMap((operand, position) => {
    const parameter = parameters[position];
    const isStable =
      operand.kind === "localGet"
        ? operand.local.isObject === parameter.isObject &&
          !operands.slice(position + 1).some((later) => assigns(later, operand.local))
        : operand.kind === "i32";
    const isUnused = !body.holds && !some(body, (node) => localOf(node) === parameter);
    if (isUnused && operand.children.length === 0) return [];
    if (!isStable || assigns(body, parameter)) return set(rename(parameter) as Local, operand);
    renamed.set(parameter, operand);
    return [];
  });
  const inlined = copy(body, rename);
  for (const local of new Set([...variables, ...(body.holds ?? [])]))
    if (renamed.has(local) && !parameters.includes(local))
      start.push(set(rename(local) as Local, code.zero(local.type)));
  if (parameters[0]?.isThis) decideAllocation(inlined, operands[0]);
  return block([...start, holds ? { ...block([inlined], type), holds } : inlined], type);
}

export function inlineCalls(code: Code, tree: Tree, calls: Set<Node>): void {
  if (calls.size === 0) return;
  tree.body = rewrite(tree.body, (node) =>
    node.kind === "call" && calls.has(node) ? expand(code, node) : undefined,
  );
}

/** The functions that can run many times in one call of the module. */
export function findRepeated({ graph, trees }: Code): Set<string> {
  const found = graph.findRecursive();
  for (const { body } of trees.values()) {
    walk(body, (node, depth) => {
      if (depth > 0) for (const target of graph.targetsOf(node) ?? []) found.add(target);
    });
  }
  return graph.withCallees(found);
}

function canBeInlined(name: string, { body }: Tree): boolean {
  // Copies of the collector's marking code take many bytes and save little. And it is by the calls of
  // the visitors that the call graph knows what can collect.
  const isMarking = VISITORS.includes(name) || name.endsWith(VISIT) || name.endsWith("~visit");
  // A function with a loop is not inlined. V8 optimizes a function for its next call, so a loop that is
  // inlined into a long-running caller would never get there.
  const repeats = some(
    body,
    (node) => node.kind === "loop" || (node.kind === "call" && node.target === name),
  );
  // `allocation.ts` inlines our allocator.
  return !isMarking && !repeats && name !== OUR_NEW;
}

class Inliner {
  private readonly repeated: Set<string>;
  private readonly callCounts = new Map<string, number>();
  /** The size of each function that may be inlined. */
  private readonly sizes = new Map<string, number>();
  private growthLeft = 0;

  constructor(
    private readonly code: Code,
    private readonly mayInline: (callee: string) => boolean,
  ) {
    const { trees, context } = code;
    for (const [name, { body, parameters }] of trees) {
      this.growthLeft += sizeOf(body) * MAX_MODULE_GROWTH;
      const isConstructor = functionNamed(context, name)?.is(
        context.toolchain.as.CommonFlags.Constructor,
      );
      if (isConstructor && findAllocation(body)) parameters[0].isThis = true;
      walk(body, (node) => {
        if (node.kind === "call")
          this.callCounts.set(node.target, (this.callCounts.get(node.target) ?? 0) + 1);
      });
    }
    this.repeated = findRepeated(code);
  }

  run(): void {
    for (const { name } of this.code.graph.calleesFirst()) {
      const tree = this.code.trees.get(name);
      if (!tree) continue;
      inlineCalls(this.code, tree, this.choose(name, tree));
      if (canBeInlined(name, tree)) this.sizes.set(name, this.finalSizeOf(tree));
    }
    this.code.updateGraph();
  }

  /** Counts the accesses of arrays that a later pass will inline. */
  private finalSizeOf(tree: Tree): number {
    const later = sitesIn(tree).filter(({ node }) => isArrayAccess(node.target));
    return later.reduce(
      (sum, { node }) => sum + (this.sizes.get(node.target) ?? 0) - node.children.length,
      sizeOf(tree.body),
    );
  }

  private isLibrary(name: string): boolean {
    const body = this.code.trees.get(name)?.body;
    return body?.kind === "block" && Boolean(body.isLibrary);
  }

  /** The calls in the innermost loops come first, in case not all can be inlined. */
  private choose(caller: string, tree: Tree): Set<Node> {
    const chosen = new Set<Node>();
    const sites = sitesIn(tree).sort((a, b) => b.depth - a.depth);
    let room = MAX_FUNCTION_GROWTH;
    for (const { node, depth } of sites) {
      const size = this.mayInline(node.target) ? this.sizes.get(node.target) : undefined;
      if (size === undefined || isRare(node) || node.type === Type.unreachable) continue;
      if (size > TRIVIAL) {
        // With our collector, the allocator seldom runs.
        if (isRuntime(caller) && this.code.trees.has(OUR_NEW)) continue;
        const isHot = depth > 0 || this.repeated.has(caller);
        if (size > room || (!isHot && caller.startsWith("start:"))) continue;
        if (size > (node.target.startsWith("~lib/") ? SMALL : SMALL_OWN)) {
          const growth = this.callCounts.get(node.target) === 1 ? 0 : size;
          const isInLibrary = this.isLibrary(caller) && this.isLibrary(node.target);
          if (!isHot || isInLibrary || size > LARGE || growth > this.growthLeft) continue;
          this.growthLeft -= growth;
        }
        room -= size;
      }
      chosen.add(node);
    }
    return chosen;
  }
}

/** The literals, the operators and the length of `Array`. Other passes know them by their calls. */
function isArrayAccess(name: string): boolean {
  return (
    name === NEW_ARRAY || (name.startsWith(ARRAY) && /#(__u?get|__set|get:length)$/.test(name))
  );
}

export function inline(code: Code): void {
  new Inliner(code, (callee) => !isArrayAccess(callee)).run();
}

export function inlineArrayAccess(code: Code): void {
  new Inliner(code, isArrayAccess).run();
}
