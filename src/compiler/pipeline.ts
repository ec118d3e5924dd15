import type { CompileJob, Compiled, Outputs } from "../protocol/job.js";
import { ensureOnePage } from "./asc/internals.js";
import type { BinaryenModule } from "./asc/types.js";
import { BoundaryBuilder } from "./boundary/builder.js";
import { compileRawExports } from "./boundary/patches/entry-exports.js";
import { Counters } from "./coverage/counters.js";
import { recordLocations } from "./debug/locations.js";
import { createStackTable } from "./debug/stack-table.js";
import { giveOperandsSlots } from "./repairs/operand-slots.js";
import { repairStandardLibrary } from "./repairs/standard-library.js";
import { Optimizer, wantsOptimizer } from "./optimize/index.js";
import type { ProgramContext } from "./program-context.js";
import { refuseInBareBinary } from "./waiting/marks.js";

/** Everything that we add to a program's code. The methods are in the order in which they are called. */
export class CodeSteps {
  private readonly boundary?: BoundaryBuilder;
  private readonly optimizer?: Optimizer;
  private readonly counters?: Counters;
  private omitOptimization?: CompileJob["omit"];

  /**
   * Make this just before asc generates code. Each step wraps methods of asc's, so a later step runs
   * around an earlier one. `originalNodes` is for `Counters`.
   */
  constructor(
    private readonly context: ProgramContext,
    originalNodes: Set<object> | undefined,
  ) {
    const { job, generator, program } = context;
    ensureOnePage(generator, program.options);
    if (job.stackTraces) recordLocations(context);
    if (job.kind === "compile") {
      this.boundary = new BoundaryBuilder(context);
    } else {
      refuseInBareBinary(context);
      compileRawExports(context);
    }
    if (wantsOptimizer(job)) this.optimizer = new Optimizer(context);
    if (job.kind === "compile") {
      repairStandardLibrary(context);
      giveOperandsSlots(context);
    }
    if (job.coverage) this.counters = new Counters(context, originalNodes);
  }

  /** Runs when asc has generated all code, before the transforms' `afterCompile`. */
  finishCode(): void {
    this.counters?.finish();
    this.boundary?.finishCode();
  }

  /** Runs after the transforms' `afterCompile`, and before asc optimizes. */
  finishModule(module: BinaryenModule, wasTransformed: boolean): void {
    if (wasTransformed) this.omitOptimization = this.optimizer?.checkAfterTransforms();
    this.boundary?.finishModule(module);
  }

  /** What the next attempt at this job has to leave out, if this one has found anything. */
  get omit(): CompileJob["omit"] {
    return this.boundary?.failedExports ?? this.omitOptimization;
  }

  /** Adds what the glue needs to asc's output. */
  describe({ binary, sourceMap }: Compiled): Outputs[CompileJob["kind"]] {
    const { context, boundary } = this;
    const { job } = context;
    if (!boundary) return { binary, sourceMap };
    return {
      binary,
      // asc also writes a map when only the stack traces need one.
      sourceMap: job.sourceMap ? sourceMap : undefined,
      boundary: boundary.describe(binary),
      coverage: this.counters?.coverage,
      stackTable: job.stackTraces
        ? createStackTable(context, binary, sourceMap as string)
        : undefined,
    };
  }
}
