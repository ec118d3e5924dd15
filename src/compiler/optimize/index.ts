import type { CompileJob } from "../../protocol/job.js";
import type { Asc } from "../asc/types.js";
import { parseLibraryFile } from "../library/files.js";
import type { ProgramContext } from "../program-context.js";
import { clearWithStores } from "./clearing.js";
import { optimizeAsO3 } from "./default-level.js";
import { inlineSmallFunctions } from "./inlining.js";
import { ShadowStackOptimizer } from "./shadow-stack.js";

/** The key in `CompileJob.omit` that keeps all of asc's slots. */
const SLOT_REMOVAL = "optimization of the shadow stack";

export function wantsOptimizer({ kind, extraOptimizations }: CompileJob): boolean {
  return kind === "compile" && extraOptimizations;
}

/** Whether the passes run that trade bytes or build time for speed. */
function optimizesForSpeed({
  options: { optimizeLevel = 0, shrinkLevel = 0 },
}: CompileJob): boolean {
  return optimizeLevel >= 2 && shrinkLevel < 2;
}

/** Adds the AssemblyScript that the passes call. */
export function parseOptimizerSources(parser: Asc.Parser, job: CompileJob): void {
  if (optimizesForSpeed(job)) parseLibraryFile(parser, "clear");
}

/** The optimizations that we add to asc's own. Each file of a pass says why it is sound. */
export class Optimizer {
  private readonly shadowStack?: ShadowStackOptimizer;

  /** Make this before any code is generated. */
  constructor(context: ProgramContext) {
    const { omit, options } = context.job;
    const analyseLiveness = Boolean(options.optimizeLevel || options.shrinkLevel);
    if (!omit?.[SLOT_REMOVAL])
      this.shadowStack = new ShadowStackOptimizer(context, { analyseLiveness });
    if (!optimizesForSpeed(context.job)) return;
    if (context.job.defaultShrinkLevel) optimizeAsO3(context);
    clearWithStores(context);
    inlineSmallFunctions(context);
  }

  /** Call this if transforms may have changed the code. Returns what a new compile has to omit, if any. */
  checkAfterTransforms(): Record<string, string> | undefined {
    if (!this.shadowStack?.hasNewCollectingCalls()) return undefined;
    return { [SLOT_REMOVAL]: "a transform has added calls that can run the collector" };
  }
}
