// Gives every instruction that can fail a place in the user's source.
//
// asc records a place only for the outermost instruction of each expression and statement. That
// misses the call of `abort`, and a call or a division inside a conversion. It also gives the code of
// an inlined function of the standard library the place in the library, and the user's line is lost.
//
// Relies on asc creating instructions through the methods of `Module`, and recording places through
// `addDebugLocation`.
import type { Asc } from "../asc/types.js";
import { SUPPORT_PATH } from "../boundary/generate/support.js";
import { withoutParentheses } from "../decorators/nodes.js";
import type { ProgramContext } from "../program-context.js";

// prettier-ignore
const CAN_FAIL = [
  "call", "call_indirect", "unreachable", "unary", "binary", "load", "store", "memory_copy", "memory_fill",
] as const;

/** The user's own sources and those of packages, with their paths. */
export function userSources({ program, names }: ProgramContext): Map<Asc.Source, string> {
  return new Map(
    program.sources.flatMap((source) => {
      const file = names.fileOf(source.internalPath);
      return file === undefined ? [] : [[source, file] as const];
    }),
  );
}

/** Code that has a place in this source is left out of stack traces. */
export function generatedSource({ program }: ProgramContext): Asc.Source {
  return (program.filesByName.get(SUPPORT_PATH) as Asc.File).source;
}

/** After each round of Binaryen's inlining, gives the inlined code that has no place that of its call. */
function keepPlacesOfInlinedCalls({ generator: { module } }: ProgramContext): void {
  const inline = ["inlining", "propagate-debug-locs"];
  const replacements: Record<string, string[] | undefined> = {
    inlining: inline,
    "inlining-optimizing": [...inline, "inlining-optimizing"],
  };
  const runPasses = module.runPasses.bind(module);
  module.runPasses = (passes, func) =>
    runPasses(
      passes.flatMap((pass) => replacements[pass] ?? pass),
      func,
    );
}

/** Call this before any code is generated. */
export function recordLocations(context: ProgramContext): void {
  const { generator, toolchain, job } = context;
  const { CallExpression, PropertyAccessExpression } = toolchain.as;
  const { module } = generator;
  const sources = userSources(context);
  const generated = generatedSource(context).range;
  const isOptimized = Boolean(job.options.optimizeLevel || job.options.shrinkLevel);
  if (isOptimized) keepPlacesOfInlinedCalls(context);
  /** The innermost node of the user's that is being compiled, and the function that it goes into. */
  let current: { range: Asc.Range; target: Asc.Function } | undefined;

  /** As in JavaScript, the place of `a.b()` is that of `b`, which may be on a later line. */
  const placeOf = (given: Asc.Node): Asc.Range => {
    const node = withoutParentheses(toolchain.as, given);
    const named = node instanceof CallExpression ? node.expression : node;
    return named instanceof PropertyAccessExpression ? named.property.range : node.range;
  };
  for (const method of ["compileStatement", "compileExpression"] as const) {
    const compile = generator[method].bind(generator) as (...values: unknown[]) => number;
    generator[method] = (node: Asc.Node, ...rest: unknown[]) => {
      if (!sources.has(node.range.source)) return compile(node, ...rest);
      const outer = current;
      current = { range: placeOf(node), target: generator.currentFlow.targetFunction };
      const compiled = compile(node, ...rest);
      current = outer;
      return compiled;
    };
  }

  const addDebugLocation = generator.addDebugLocation.bind(generator);
  const record = (expression: number, otherwise?: Asc.Range): void => {
    const target = generator.currentFlow.targetFunction;
    const range = current?.target === target ? current.range : otherwise;
    if (range && !target.debugLocations.has(expression)) addDebugLocation(expression, range);
  };
  // The places in the standard library are only for a source map. Once inlined, they would hide the user's.
  generator.addDebugLocation = (expression, range) =>
    record(expression, job.sourceMap && !isOptimized ? range : undefined);
  for (const method of CAN_FAIL) {
    const create = module[method].bind(module) as (...values: unknown[]) => number;
    module[method] = (...values: unknown[]) => {
      const expression = create(...values);
      // The function that fills in default values has the user's code for those, but is no frame of theirs.
      const isStub =
        method === "call" && generator.currentFlow.targetFunction.internalName.endsWith("@varargs");
      if (current || isStub) record(expression, isStub ? generated : undefined);
      return expression;
    };
  }
}
