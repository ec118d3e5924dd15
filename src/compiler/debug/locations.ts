// Gives every instruction that can fail a place in the user's source.
//
// asc records a place only for the outermost instruction of each expression and statement. That
// misses the call of `abort`, and a call or a division inside a conversion. It also gives the code of
// an inlined function of the standard library the place in the library, and the user's line is lost.
//
// Relies on asc creating instructions through the methods of `Module`, and recording places through
// `addDebugLocation`.
import type { Asc, AscModule } from "../asc/types.js";
import { libraryFile } from "../library/files.js";
import { withoutParentheses } from "../asc/syntax-tree.js";
import { type ProgramContext, userSources } from "../program-context.js";

// prettier-ignore
const CAN_FAIL = [
  "call", "call_indirect", "unreachable", "load", "store", "memory_copy", "memory_fill", "simd_load",
  "simd_loadstorelane", "atomic_load", "atomic_store", "atomic_rmw", "atomic_cmpxchg", "atomic_wait", "atomic_notify",
] as const;

/** Code that has a place in this source is left out of stack traces. */
export function generatedSource({ program }: ProgramContext): Asc.Source {
  return libraryFile(program, "support").source;
}

/** As in JavaScript, the place of `a.b()` is that of `b`, which may be on a later line. */
function placeOf(as: AscModule, given: Asc.Node): Asc.Range {
  const node = withoutParentheses(as, given);
  const named = node instanceof as.CallExpression ? node.expression : node;
  return named instanceof as.PropertyAccessExpression ? named.property.range : node.range;
}

/** Returns a function that gives the innermost node of the user's in the function that is being compiled. */
function trackCurrentNode(context: ProgramContext): () => Asc.Node | undefined {
  const { generator } = context;
  const sources = userSources(context);
  let current: Asc.Node | undefined;
  let target: Asc.Function | undefined;
  const track = <Given extends Asc.Node>(
    next: (node: Given, ...rest: unknown[]) => number,
    node: Given,
    type?: unknown,
    constraints?: unknown,
  ): number => {
    if (!sources.has(node.range.source)) return next(node, type, constraints);
    const outerNode = current;
    const outerTarget = target;
    current = node;
    target = generator.currentFlow.targetFunction;
    const compiled = next(node, type, constraints);
    current = outerNode;
    target = outerTarget;
    return compiled;
  };
  context.hooks.on("statement", track);
  context.hooks.on("expression", track);
  return () => (target === generator.currentFlow.targetFunction ? current : undefined);
}

/** Calls `listener` with each new instruction that can trap, or that calls a function. */
function onFailingInstruction(
  { hooks, toolchain: { as } }: ProgramContext,
  listener: (instruction: number, isCall: boolean) => void,
): void {
  const watch = (
    method: (typeof CAN_FAIL)[number] | "unary" | "binary",
    operators?: unknown[],
  ): void => {
    hooks.onInstruction(method as "load", (create, ...values) => {
      const instruction = create(...values);
      if (operators?.includes(values[0]) ?? true) listener(instruction, method === "call");
      return instruction;
    });
  };
  const named = (operators: object, pattern: RegExp): unknown[] =>
    Object.entries(operators).flatMap(([name, value]: [string, unknown]) =>
      pattern.test(name) ? value : [],
    );
  for (const method of CAN_FAIL) watch(method);
  watch("unary", named(as.UnaryOp, /^TruncF\d+To/));
  watch("binary", named(as.BinaryOp, /^(Div|Rem)[IU]/));
}

/** After each round of Binaryen's inlining, gives the inlined code that has no place that of its call. */
function keepPlacesOfInlinedCalls({ hooks }: ProgramContext): void {
  const inline = ["inlining", "propagate-debug-locs"];
  const replacements: Record<string, string[] | undefined> = {
    inlining: inline,
    "inlining-optimizing": [...inline, "inlining-optimizing"],
  };
  hooks.on("binaryenPasses", (next, passes, func) =>
    next(
      passes.flatMap((pass) => replacements[pass] ?? pass),
      func,
    ),
  );
}

/** Call this before any code is generated. */
export function recordLocations(context: ProgramContext): void {
  const { generator, toolchain, job } = context;
  const isOptimized = Boolean(job.options.optimizeLevel || job.options.shrinkLevel);
  if (isOptimized) keepPlacesOfInlinedCalls(context);

  const currentNode = trackCurrentNode(context);
  const addDebugLocation = generator.addDebugLocation.bind(generator);
  const record = (instruction: number, otherwise: Asc.Range | undefined): void => {
    const node = currentNode();
    const range = node ? placeOf(toolchain.as, node) : otherwise;
    if (range && !generator.currentFlow.targetFunction.debugLocations.has(instruction))
      addDebugLocation(instruction, range);
  };

  const generated = generatedSource(context).range;
  onFailingInstruction(context, (instruction, isCall) => {
    // The function that fills in default values has the user's code for those, but is no frame of theirs.
    const isStub =
      isCall &&
      !currentNode() &&
      generator.currentFlow.targetFunction.internalName.endsWith("@varargs");
    record(instruction, isStub ? generated : undefined);
  });
  // asc's own places cost time. A source map needs them, and so does code that Binaryen rearranges.
  // There, the places in the standard library are left out, because they would hide the user's once inlined.
  context.hooks.on("place", (_, instruction, range) => {
    if (isOptimized) record(instruction, undefined);
    else if (job.sourceMap) record(instruction, range);
  });
}
