import { messageOf, UserError } from "../../common/errors.js";
import type { CompilerIO } from "../../protocol/compiler-io.js";
import { failure, type Job, type Outcome, runsTransforms } from "../../protocol/job.js";
import type { FromThread, ToThread, WarmUp } from "../../protocol/messages.js";
import { compile, prepareCompiler } from "../compile.js";
import { ParsedSources } from "../asc/parsed-sources.js";
import { saveSettings } from "../binaryen/settings.js";
import { translate } from "../binaryen/translate.js";
import { trim } from "../binaryen/trim.js";
import { outlineFile } from "../coverage/outline-job.js";
import { trackDependencies } from "../transforms/dependencies.js";
import type { LoadedToolchain } from "./load-toolchain.js";
import { warmUp } from "./warm-up.js";

function describeCrash(job: Job, error: unknown): string {
  const key = "entry" in job ? `${job.entry}: the AssemblyScript compiler` : "Binaryen";
  const advice = /call stack/.test(messageOf(error))
    ? " Look for a very long expression, or very deep nesting."
    : "";
  // What Binaryen throws is a C++ exception, which has no message here.
  return `${key} crashed: ${error instanceof Error ? error.message : "Binaryen failed without a message"}.${advice}`;
}

/** This thread's copy of the environment dates from when it started. */
function replaceEnvironment(env: NodeJS.ProcessEnv): void {
  for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
  Object.assign(process.env, env);
}

/** Runs a thread's jobs, and holds what is reused between them. */
export class JobRunner {
  private readonly parsed: ParsedSources;
  private readonly parsedForTransform: ParsedSources;
  private readonly restoreSettings: () => void;
  private warming?: Promise<void>;

  constructor(
    private readonly toolchain: LoadedToolchain,
    private readonly io: CompilerIO,
    private readonly onStage: (stage: string) => void,
  ) {
    this.restoreSettings = saveSettings(toolchain.binaryen);
    prepareCompiler(toolchain);
    this.parsed = new ParsedSources(toolchain);
    this.parsedForTransform = new ParsedSources(toolchain, true);
  }

  async run({ job, root, env }: Extract<ToThread, { type: "job" }>): Promise<FromThread> {
    await this.warming;
    this.restoreSettings();
    if (env) replaceEnvironment(env);
    const finishTracking = env && trackDependencies(this.toolchain.moduleHooks, root, this.io);

    // A transform is arbitrary code, so nothing can show that it has left the thread as it found it.
    let restartReason = env && "it has run a transform";
    const outcome = await this.perform(job, root).catch((error: unknown) => {
      if (!(error instanceof UserError)) restartReason = "the compiler crashed";
      return failure(error instanceof UserError ? error.message : describeCrash(job, error));
    });
    if (finishTracking) {
      outcome.inputsChanged = await finishTracking();
      // What a transform has printed would be lost if the thread or the process ended now.
      for (const stream of [process.stdout, process.stderr])
        await new Promise((resolve) => stream.write("", resolve));
    }
    return { type: "done", outcome, restartReason };
  }

  warmUp(message: WarmUp): void {
    this.warming = warmUp(message, this.toolchain, this.parsedForTransform, this.restoreSettings);
  }

  /** Runs between jobs, so that the next one starts sooner. */
  cleanUp(): void {
    this.parsed.dropChanged();
  }

  private async perform(job: Job, root: string): Promise<Outcome> {
    const { toolchain, io, onStage } = this;
    const parsed = runsTransforms(job) ? this.parsedForTransform : this.parsed;
    if (job.kind === "outline") return outlineFile(toolchain.as, job);
    if ("entry" in job) return compile(job, { toolchain, root, io, onStage, parsed });
    onStage(job.kind === "trim" ? "removing dead code" : "translating to JavaScript");
    const { binaryen } = toolchain;
    return {
      diagnostics: [],
      output: job.kind === "trim" ? trim(binaryen, job) : translate(binaryen, job),
    };
  }
}
