import { messageOf, Problem } from "../../common/errors.js";
import { failure, type Job, type Outcome } from "../../protocol/job.js";
import type { FromThread, ToThread } from "../../protocol/messages.js";
import type { World } from "../../protocol/compiler-io.js";
import { compile, prepareCompiler } from "../asc/compile.js";
import { ParsedSources } from "../asc/parsed-sources.js";
import { TransformRuns } from "../transforms/transform-runs.js";
import { translate } from "../binaryen/translate.js";
import { trim } from "../binaryen/trim.js";
import type { Toolchain } from "./toolchain.js";

function describeCrash(job: Job, error: unknown): string {
  const subject = "entry" in job ? `${job.entry}: the AssemblyScript compiler` : "Binaryen";
  const advice = /call stack/.test(messageOf(error))
    ? " Look for a very long expression, or very deep nesting."
    : "";
  // What Binaryen throws is a C++ exception, which has no message here.
  return `${subject} crashed: ${error instanceof Error ? error.message : "Binaryen gave up"}.${advice}`;
}

/** Does a thread's jobs, and holds what lasts from one to the next. */
export class Workshop {
  private readonly parsed: ParsedSources;
  private transforms?: TransformRuns;

  constructor(
    private readonly toolchain: Toolchain,
    private readonly world: World,
    private readonly onStage: (stage: string) => void,
  ) {
    prepareCompiler(toolchain);
    this.parsed = new ParsedSources(toolchain);
  }

  async run({ job, root, env }: Extract<ToThread, { type: "job" }>): Promise<FromThread> {
    const { world } = this;
    const transforms = env && (this.transforms ??= new TransformRuns(this.toolchain));
    const subject = JSON.stringify([root, "transforms" in job && job.transforms]);
    if (transforms && !(await transforms.canRun(subject, world))) return { type: "declined" };
    if (env) transforms?.start(env);

    let spent = false;
    const outcome = await this.perform(job, root).catch((error: unknown) => {
      spent = !(error instanceof Problem);
      return failure(error instanceof Problem ? error.message : describeCrash(job, error));
    });
    if (transforms) {
      if (!(await transforms.finish(subject, root, world, outcome))) spent = true;
      // What a transform has printed would be lost if the thread or the process ended now.
      for (const stream of [process.stdout, process.stderr])
        await new Promise((resolve) => stream.write("", resolve));
    }
    return { type: "done", outcome, spent };
  }

  /** Work that the next job would otherwise wait for. */
  tidy(): void {
    this.parsed.dropChanged();
  }

  private async perform(job: Job, root: string): Promise<Outcome> {
    const { toolchain, world, onStage, parsed } = this;
    if ("entry" in job) {
      const isUntouched = (): boolean => this.transforms?.isUntouched() ?? true;
      return compile(job, { toolchain, root, world, onStage, parsed, isUntouched });
    }
    onStage(job.kind === "trim" ? "removing dead code" : "translating to JavaScript");
    const { binaryen } = toolchain;
    return {
      diagnostics: [],
      output: job.kind === "trim" ? trim(binaryen, job) : translate(binaryen, job),
    };
  }
}
