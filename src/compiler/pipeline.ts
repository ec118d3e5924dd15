// Everything that we do to a program, in the order in which it happens. Each method is a stage.
import type { CompileJob, Compiled, Outcome, Outputs } from "../protocol/job.js";
import { ensureOnePage } from "./asc/adjustments.js";
import type { Compatibility } from "./asc/check.js";
import type { Toolchain } from "./asc/toolchain.js";
import type { Asc, BinaryenModule } from "./asc/types.js";
import { BoundaryBuilder } from "./boundary/builder.js";
import { compileRawExports } from "./boundary/patches/entry-exports.js";
import { Checks } from "./checks/checks.js";
import { Counters } from "./coverage/counters.js";
import { recordLocations } from "./debug/locations.js";
import { createStackTable } from "./debug/stack-table.js";
import {
  chooseCollector,
  type Collector,
  connectOurCollector,
  parseOurCollector,
} from "./library/collector.js";
import { parseLibraryFile } from "./library/files.js";
import { inlineAllocations } from "./optimize/allocation.js";
import { appendInPlace } from "./optimize/appending.js";
import { joinConcatenations } from "./optimize/concatenation.js";
import { lacksMemory, optimizeAsO3 } from "./optimize/default-level.js";
import { replaceLocalObjects } from "./optimize/escapes.js";
import { layOutFrames } from "./optimize/frames.js";
import { inline, inlineArrayAccess } from "./optimize/inlining.js";
import { callKnownFunctions } from "./optimize/known-calls.js";
import { prepareConcatenation, speedUpLibrary } from "./optimize/library.js";
import { hoistArrayFields } from "./optimize/loops.js";
import { Optimizer, type Pass } from "./optimize/optimizer.js";
import { findRoots } from "./optimize/roots.js";
import type { ProgramContext } from "./program-context.js";
import { OperandSlots } from "./repairs/operand-slots.js";
import { repairStandardLibrary } from "./repairs/standard-library.js";
import { refuseInBareBinary } from "./waiting/marks.js";
import { WaitingFunctions } from "./waiting/waiting-functions.js";

/** What a pass can ask of a build. */
interface Build {
  /** It reads all code into trees, which is too slow for every rebuild. */
  isOptimized: boolean;
  /** It may trade bytes or build time for speed. */
  isForSpeed: boolean;
  /** No transform has to see the functions and calls of plain asc. */
  mayChangeCalls: boolean;
  hasNoRawPointers: boolean;
}

const FOR_SPEED = ["isForSpeed", "mayChangeCalls"] as const;

/** The passes of stage 3, in their order. The file of each has an example, and says why it is sound. */
const PASSES: (Pass & { needs: readonly (keyof Build)[] })[] = [
  { name: "append", run: appendInPlace, needs: ["mayChangeCalls"] },
  { name: "roots", run: findRoots, needs: ["isOptimized"], isRequired: true },
  { name: "concatenation", run: joinConcatenations, needs: FOR_SPEED },
  { name: "known-calls", run: callKnownFunctions, needs: [...FOR_SPEED, "hasNoRawPointers"] },
  { name: "inline", run: inline, needs: FOR_SPEED },
  { name: "escapes", run: replaceLocalObjects, needs: FOR_SPEED },
  { name: "inline-arrays", run: inlineArrayAccess, needs: FOR_SPEED },
  { name: "loops", run: hoistArrayFields, needs: [...FOR_SPEED, "hasNoRawPointers"] },
  { name: "allocation", run: inlineAllocations, needs: FOR_SPEED },
  { name: "frames", run: layOutFrames, needs: ["isOptimized"], isRequired: true },
];

/** If a transform's `afterCompile` has kept these from stage 3, they run in stage 6. */
const LATE_PASSES = PASSES.filter(({ name }) => /^(inline|allocation)/.test(name));

/** What the user's transforms mean for our steps. */
export interface Transforms {
  /** For coverage: the nodes of the user's files, before any transform has run. */
  originalNodes?: Set<object>;
  /** Such a transform must see the functions and calls of plain asc. */
  haveAfterCompile(): boolean;
}

export class Pipeline {
  collector?: Collector;
  readonly checks: Checks;
  private readonly repairs: boolean;
  private readonly optimizes: boolean;
  private readonly optimizesForSpeed: boolean;
  private readonly buildsAsO3: boolean;
  private readonly recordsPlaces: boolean;
  private context!: ProgramContext;
  private waiting?: WaitingFunctions;
  private boundary?: BoundaryBuilder;
  private operandSlots?: OperandSlots;
  private counters?: Counters;
  private optimizer?: Optimizer;
  private needsAllSlots = false;

  constructor(
    private readonly job: CompileJob,
    private readonly compatibility: Compatibility,
    private readonly transforms: Transforms,
  ) {
    const { optimizeLevel = 0, shrinkLevel = 0 } = job.options;
    this.checks = new Checks(job.options);
    // A bare binary is asc's own output.
    const hasGlue = job.kind === "compile";
    this.repairs = hasGlue && compatibility.allows("repairs");
    this.optimizes = hasGlue && job.extraOptimizations && compatibility.allows("optimizations");
    this.optimizesForSpeed = this.optimizes && optimizeLevel >= 2 && shrinkLevel < 2;
    this.buildsAsO3 =
      this.optimizesForSpeed && job.defaultShrinkLevel && !job.options.lowMemoryLimit;
    this.recordsPlaces = Boolean(job.stackTraces) && compatibility.allows("stackTraces");
  }

  /** Stage 1. The user's files are parsed, and their transforms have run `afterParse`. */
  afterParse(toolchain: Toolchain, parser: Asc.Parser): void {
    this.collector = chooseCollector(this.job, toolchain, parser, this.compatibility);
    if (this.collector.isOurs) parseOurCollector(parser);
    if (this.job.kind === "compile") parseLibraryFile(parser, "support");
    if (this.repairs) parseLibraryFile(parser, "repairs");
    if (this.optimizesForSpeed) parseLibraryFile(parser, "speed");
  }

  /** Runs stages 2 to 4 around asc's generation of code. */
  generateCode(context: ProgramContext, generate: () => void): void {
    const { hooks, program } = (this.context = context);
    this.beforeCode();
    // asc lays out a shadow stack only for a collector that needs one.
    hooks.on("shadowStack", (layOut) => {
      this.beforeSlots();
      layOut();
    });
    generate();
    if (!program.options.stackSize) this.beforeSlots();
    this.afterSlots();
  }

  /** Stage 2. These steps subscribe to what asc does while it generates code. */
  private beforeCode(): void {
    const { context, job } = this;
    ensureOnePage(context.hooks, context.generator, context.program.options);
    if (this.compatibility.allows("checks")) this.checks.watch(context);
    if (this.collector?.isOurs) connectOurCollector(context);
    if (this.recordsPlaces) recordLocations(context);
    if (job.kind === "compile") {
      this.waiting = new WaitingFunctions(context);
      this.boundary = new BoundaryBuilder(context, this.waiting);
    } else {
      refuseInBareBinary(context);
      compileRawExports(context);
    }
    if (this.repairs) {
      repairStandardLibrary(context);
      this.operandSlots = new OperandSlots(context);
    }
    if (this.optimizes) {
      this.optimizer = new Optimizer(context);
      if (this.collector?.isOurs) prepareConcatenation(context, "marksweep", ["append", "share"]);
    }
    if (this.buildsAsO3) optimizeAsO3(context);
    if (this.optimizesForSpeed) speedUpLibrary(context);
    if (job.coverage && this.compatibility.allows("coverage"))
      this.counters = new Counters(context, this.transforms.originalNodes);
  }

  /** Stage 3. All code is generated. Values that need a slot on the shadow stack have only a marker. */
  private beforeSlots(): void {
    const { context, optimizer } = this;
    if (context.program.diagnostics.some((each) => context.toolchain.as.isError(each))) return;
    this.counters?.addCalls();
    this.operandSlots?.add();
    this.boundary?.finishCalls();
    this.waiting?.finishCode();
    if (!optimizer || this.job.keepsAllSlots) return;
    const { optimizeLevel, shrinkLevel } = this.job.options;
    const build: Build = {
      isOptimized: Boolean(optimizeLevel || shrinkLevel),
      isForSpeed: this.optimizesForSpeed,
      mayChangeCalls: !this.transforms.haveAfterCompile(),
      hasNoRawPointers: !optimizer.rawPointers.areUsed,
    };
    const passes = PASSES.filter(({ needs }) => needs.every((need) => build[need]));
    if (build.isOptimized) optimizer.runBeforeSlots(passes);
    else optimizer.runQuickly(passes);
  }

  /** Stage 4. The shadow stack is laid out. The transforms' `afterCompile` comes next. */
  private afterSlots(): void {
    this.boundary?.finishCode();
    if (this.transforms.haveAfterCompile() && !this.job.keepsAllSlots)
      this.optimizer?.noteCollectingCalls();
  }

  /** Stage 5. The transforms have run `afterCompile`. */
  afterTransforms(module: BinaryenModule): void {
    this.needsAllSlots = this.optimizer?.hasNewCollectingCalls() ?? false;
    this.boundary?.finishModule(module);
    let isFirst = true;
    this.context.hooks.on("optimize", (optimize, ...settings) => {
      // With `converge`, asc optimizes more than once.
      if (isFirst) this.optimize(module, () => optimize(...settings));
      else optimize(...settings);
      isFirst = false;
    });
  }

  /** Stage 6. asc has validated the module. */
  private optimize(module: BinaryenModule, runBinaryen: () => void): void {
    if (this.optimizesForSpeed && this.transforms.haveAfterCompile())
      this.optimizer?.run(LATE_PASSES);
    this.optimizer?.limitBinaryensInlining();
    runBinaryen();
    this.waiting?.asyncify(module);
  }

  /** Stage 7. asc has written the binary. This adds what the glue needs. */
  describe({ binary, sourceMap }: Compiled): Outputs[CompileJob["kind"]] {
    const { context, boundary, job } = this;
    if (!boundary) return { binary, sourceMap };
    return {
      binary,
      // asc also writes a map when only the stack traces need one.
      sourceMap: job.sourceMap ? sourceMap : undefined,
      boundary: boundary.describe(binary, this.optimizer?.recursingExports ?? []),
      coverage: this.counters?.coverage,
      stackTable: this.recordsPlaces
        ? createStackTable(context, binary, sourceMap as string)
        : undefined,
    };
  }

  /** How the job has to change for another attempt, if this one has found that it needs one. */
  get retry(): Outcome["retry"] {
    const omit = this.boundary?.failedExports;
    if (omit) return { omit: { ...this.job.omit, ...omit } };
    if (this.buildsAsO3 && lacksMemory(this.context)) return { defaultShrinkLevel: false };
    return this.needsAllSlots ? { keepsAllSlots: true } : undefined;
  }
}
