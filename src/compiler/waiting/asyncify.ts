// Runs Binaryen's Asyncify pass, which lets a function save its frame and return, and later go on.
// `runtime/waiting/saved-stack.ts` is the other half.
//
// Relies on the names that the pass adds, on the syntax of its lists, and, with the optimize level at
// 0, on it moving the end of the saved frames by `load(data) + constant`.
import { RESERVE_IMPORT } from "../../protocol/boundary.js";
import type { BinaryenModule } from "../asc/types.js";
import { apiOf } from "../ir/binaryen-api.js";
import { targetOf } from "../ir/functions.js";
import { createPass } from "../ir/walk.js";
import type { ProgramContext } from "../program-context.js";

const EXPORTS = {
  asyncify_start_unwind: "__asc_startUnwind",
  asyncify_stop_unwind: "__asc_stopUnwind",
  asyncify_start_rewind: "__asc_startRewind",
  asyncify_stop_rewind: "__asc_stopRewind",
};
const HEADER_GLOBAL = "__asyncify_data";
const GET_HEADER = "~asc-loader/getAsyncifyHeader";
const RESERVE = "~asc-loader/reserve";
/** Besides its variables, a frame has the index of the call that it is in. */
const CALL_INDEX_BYTES = 4;

/** Whether a transform has already run the pass, or asc is about to. */
export function runsAsyncifyItself({ generator, job }: ProgramContext): boolean {
  return (
    generator.module.hasExport("asyncify_start_unwind") ||
    /\basyncify\b/.test(String(job.options.runPasses))
  );
}

/**
 * Names on lines of their own may have commas and brackets. The pass escapes some characters before it
 * compares names, so those are matched by wildcards. So is `@`, with which a list would name a file.
 * A name too many does no harm.
 */
function toList(names: string[]): string {
  const patterns = names.map((name) => name.replace(/[^\w!#$%&'+\-./:<=>?^`|~]+/g, "*"));
  return [...patterns, ...patterns.slice(0, 1)].join("\n");
}

/** Asyncify does not check that its space is large enough. This adds a check before each access. */
function addSpaceChecks(context: ProgramContext, functions: number[]): void {
  const { module } = context.generator;
  const { as } = context.toolchain;
  const { I32, None } = as.TypeRef;
  const is = (expression: number, id: number): boolean =>
    (as.getExpressionId(expression) as number) === id;
  const readsHeader = (expression: number): boolean =>
    is(expression, as.ExpressionId.Load) &&
    is(as.getLoadPtr(expression), as.ExpressionId.Call) &&
    targetOf(context, as.getLoadPtr(expression)) === GET_HEADER;

  let largestFrame = 0;
  const pass = createPass(context);
  pass.visitGlobalGet = (get) => {
    if (as.getGlobalGetName(get) === HEADER_GLOBAL)
      pass.replaceCurrent(module.call(GET_HEADER, null, I32));
  };
  pass.visitBinary = (sum) => {
    if (readsHeader(as.getBinaryLeft(sum)))
      largestFrame = Math.max(largestFrame, Math.abs(as.getConstValueI32(as.getBinaryRight(sum))));
  };
  for (const func of functions) pass.walkFunction(func);
  if (largestFrame === 0) throw new Error("Asyncify has generated code of an unknown shape");

  const field = (offset: number): number => module.load(4, false, module.i32(offset), I32);
  const needed = (): number =>
    module.binary(as.BinaryOp.AddI32, field(0), module.i32(largestFrame + CALL_INDEX_BYTES));
  const check = module.if(
    module.binary(as.BinaryOp.GtU32, needed(), field(4)),
    module.call(RESERVE, [needed()], None),
  );
  module.addFunctionImport(RESERVE, RESERVE_IMPORT.module, RESERVE_IMPORT.name, I32, None);
  module.addFunction(GET_HEADER, None, I32, null, module.block(null, [check, module.i32(0)], I32));
}

/** `functions` are those to change, and `imports` those that can start a wait. Both are internal names. */
export function asyncify(
  context: ProgramContext,
  binary: BinaryenModule,
  functions: string[],
  imports: string[],
): void {
  const { toolchain, generator } = context;
  const { binaryen } = toolchain;
  const { module } = generator;
  const importNames = imports
    .map((name) => binaryen.getFunctionInfo(binary.getFunction(name)))
    .map(({ module: from, base }) => `${from}.${base}`);
  const level = module.getOptimizeLevel();
  module.clearPassArguments();
  module.setPassArgument("asyncify-onlylist", toList(functions));
  module.setPassArgument("asyncify-imports", toList(importNames));
  module.setOptimizeLevel(0);
  module.runPasses(["asyncify"]);
  module.setOptimizeLevel(level);

  for (const [name, hidden] of Object.entries(EXPORTS)) module.addFunctionExport(name, hidden);
  for (const name of [...Object.keys(EXPORTS), "asyncify_get_state"]) module.removeExport(name);
  const changed = functions.map((name) => module.getFunction(name));
  addSpaceChecks(context, changed);
  // The pass gives every value a variable of its own, which makes the frames large.
  for (const func of changed) {
    if (level > 0) apiOf(toolchain)._BinaryenFunctionOptimize(func, module.ref);
    else module.runPasses(["simplify-locals-nostructure", "vacuum", "reorder-locals"], func);
  }
}
