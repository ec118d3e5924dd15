// Inlines element access, `length`, `charCodeAt`, field accessors and other small functions, and
// larger ones that run in loops. asc does not, as Binaryen will not inline a function that can call
// `abort`, and V8 in Node 20 inlines no WebAssembly at all.
//
// Soundness: Binaryen does the inlining, after the shadow stack is laid out, so bounds checks and
// frames move with the code. This file only chooses the functions. A call of `abort` counts as next to
// nothing: it is not on the path that runs, and Binaryen merges the copies in one function.
//
// Relies on `Module#optimize` running once the transforms are done, and on the allocator's names.
import type { ProgramContext } from "../program-context.js";
import { apiOf } from "../ir/binaryen-api.js";
import { CallGraph, RUNTIME } from "../ir/call-graph.js";
import { type Expression, readTree, type Tree } from "../ir/expressions.js";

type OwnFunction = Tree & { name: string; ref: number };

// Sizes count expressions, with those of inlined callees. `Array#__get` has 17.
const ALWAYS_INLINED = 45;
/** The same for the project's own functions, which are mostly made of inlined accesses. */
const ALWAYS_INLINED_OWN = 65;
const INLINED_IN_LOOPS = 300;
/** How much the copies of those larger functions may add, as a share of the module. */
const MAX_GROWTH = 0.12;
/** The part of that share that the runtime does not get, as its copies compress badly. */
const RUNTIME_RESERVE = 0.04;
/** Binaryen counts more expressions than we do. It would skip a chosen function that has this many. */
const BINARYEN_LIMIT = 1000;

/** Copies of the collector's marking code take many bytes and save little. */
const MARKING = /__visit|~visit$/;
/** Its second copy compresses to almost nothing. */
const ALWAYS = "~lib/rt/tlsf/searchBlock";
/** Of the runtime's other large functions, only this one is worth its bytes, if any are left. */
const LAST_CHOICE = "~lib/rt/tlsf/removeBlock";
const LIBRARY = "~lib/";

class Chooser {
  /** The size of each function that is to be inlined. */
  readonly chosen = new Map<string, number>();
  /** For each function, the caller at each of its call sites. */
  private readonly callSites = new Map<string, string[]>();
  private readonly calledInLoops: Set<string>;
  private growthLeft = 0;

  /** `functions` has each function after those that it calls. */
  constructor(
    private readonly graph: CallGraph,
    functions: OwnFunction[],
  ) {
    const recursive = graph.findRecursive();
    this.calledInLoops = new Set(recursive);
    let moduleSize = 0;
    for (const { name, body, expressions } of functions) {
      moduleSize += expressions.length;
      this.noteCalls(name, body, false);
    }
    this.growthLeft = moduleSize * MAX_GROWTH;
    // A function with a loop stays apart. V8 optimizes a function for its next call, so a loop that
    // is inlined into a long-running caller would never get there.
    const candidates = functions.filter(({ name, expressions }) => {
      const hasLoop = expressions.some(({ kind }) => kind === "loop");
      return !hasLoop && !recursive.has(name) && !MARKING.test(name);
    });
    for (const { name, body } of candidates) {
      const size = this.sizeOf(body);
      const limit = name.startsWith(LIBRARY) ? ALWAYS_INLINED : ALWAYS_INLINED_OWN;
      if (size <= limit || name === ALWAYS) this.chosen.set(name, size);
    }
    const repeated = graph.withCallees(this.calledInLoops);
    const larger = candidates.filter(({ name }) => repeated.has(name) && !this.chosen.has(name));
    for (const func of larger) if (!func.name.startsWith(RUNTIME)) this.chooseIfAffordable(func);
    this.growthLeft -= moduleSize * RUNTIME_RESERVE;
    for (const func of larger) if (func.name === LAST_CHOICE) this.chooseIfAffordable(func);
  }

  private noteCalls(caller: string, expression: Expression, inLoop: boolean): void {
    if (expression.kind === "call") {
      const sites = this.callSites.get(expression.target) ?? [];
      this.callSites.set(expression.target, sites);
      sites.push(caller);
    }
    if (inLoop) for (const to of this.graph.targetsOf(expression) ?? []) this.calledInLoops.add(to);
    for (const child of expression.children)
      this.noteCalls(caller, child, inLoop || expression.kind === "loop");
  }

  private chooseIfAffordable({ name, body }: OwnFunction): void {
    const size = this.sizeOf(body);
    const growth = size * (this.copiesOf(name) - 1);
    if (size > INLINED_IN_LOOPS || growth > this.growthLeft) return;
    this.growthLeft -= growth;
    this.chosen.set(name, size);
  }

  /** How many copies of a function's code there would be if it were inlined. */
  private copiesOf(name: string, known = new Map<string, number>()): number {
    if (!known.has(name)) {
      const copies = (this.callSites.get(name) ?? []).reduce(
        (sum, caller) => sum + (this.chosen.has(caller) ? this.copiesOf(caller, known) : 1),
        0,
      );
      known.set(name, Math.max(1, copies));
    }
    return known.get(name) as number;
  }

  private sizeOf(expression: Expression): number {
    if (this.graph.isFinal(expression)) return 1;
    const { children } = expression;
    const inlined = expression.kind === "call" ? this.chosen.get(expression.target) : undefined;
    // Once inlined, the operands take the place of the callee's reads of its parameters.
    const own =
      inlined === undefined ? Number(expression.kind !== "block") : inlined - children.length;
    return children.reduce((sum, child) => sum + this.sizeOf(child), Math.max(0, own));
  }
}

/** Binaryen can only be told a size. So the other functions get padding, which `vacuum` removes. */
function inlineChosen(context: ProgramContext): void {
  const { module } = context.generator;
  const { as } = context.toolchain;
  module.runPasses(["remove-unused-module-elements", "vacuum"]);
  const graph = new CallGraph(context);
  const functions = graph
    .calleesFirst()
    .flatMap((func) => (func.isImport ? [] : { ...func, ...readTree(context, func) }));
  const { chosen } = new Chooser(graph, functions);
  const padding = module.block(
    null,
    Array.from({ length: BINARYEN_LIMIT }, () => module.nop()),
  );
  for (const { name, ref, body, expressions } of functions) {
    if (chosen.has(name) || expressions.length > BINARYEN_LIMIT) continue;
    const padded = [module.copyExpression(padding), body.ref];
    apiOf(context.toolchain)._BinaryenFunctionSetBody(
      ref,
      module.block(null, padded, as.getFunctionResults(ref)),
    );
  }
  module.setAlwaysInlineMaxSize(BINARYEN_LIMIT);
  module.setFlexibleInlineMaxSize(0);
  module.setOneCallerInlineMaxSize(0);
  module.runPasses(["inlining", "vacuum"]);
}

/** Has the inlining run just before asc's own optimizations, which then set their limits anew. */
export function inlineSmallFunctions(context: ProgramContext): void {
  const { module } = context.generator;
  const optimize = module.optimize.bind(module);
  module.optimize = (optimizeLevel, shrinkLevel, debugInfo = false, ...rest) => {
    // With `converge`, asc optimizes more than once.
    module.optimize = optimize;
    // Binaryen's settings are global, and still those of the last compile.
    optimize(0, 0, debugInfo, ...rest);
    inlineChosen(context);
    optimize(optimizeLevel, shrinkLevel, debugInfo, ...rest);
  };
}
