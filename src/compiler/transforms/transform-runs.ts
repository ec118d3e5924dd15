import type { Outcome } from "../../protocol/job.js";
import { ask, type Question, type World } from "../../protocol/compiler-io.js";
import type { Toolchain } from "../worker/toolchain.js";
import { ScriptLog } from "./module-load-tracker.js";
import { watchForTampering } from "./global-state.js";

/** Each run leaves its modules in memory for good. */
const MAX_RUNS = 50;

/** Lets one thread run transforms again and again, each time as if it were new. */
export class TransformRuns {
  readonly isUntouched: () => boolean;
  private readonly scripts: ScriptLog;
  private runs = 0;
  /** For each project and list of transforms: what was loaded for it, and how the world answered then. */
  private readonly loaded = new Map<string, [Question, unknown][]>();

  /** Make this before any transform is loaded. */
  constructor(toolchain: Toolchain) {
    this.scripts = new ScriptLog(toolchain.hooks);
    this.isUntouched = watchForTampering(toolchain);
  }

  /** Node remembers where requests have led and what manifests said, so a change needs a new thread. */
  async canRun(subject: string, world: World): Promise<boolean> {
    const same = (this.loaded.get(subject) ?? []).map(
      async ([question, answer]) => (await ask(world, question).catch(() => undefined)) === answer,
    );
    return (await Promise.all(same)).every(Boolean);
  }

  /** `env` is the environment as it is now. A thread has a copy from when it started. */
  start(env: NodeJS.ProcessEnv): void {
    for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
    Object.assign(process.env, env);
    this.scripts.start();
  }

  /** Asks the world about all that was loaded, also after a failure. Says whether the thread is still fit. */
  async finish(subject: string, root: string, world: World, outcome: Outcome): Promise<boolean> {
    const { questions, overtaken, unloaded } = await this.scripts.finish(root);
    const answers = await Promise.all(
      questions.map((question) => ask(world, question).catch(() => undefined)),
    );
    this.loaded.set(
      subject,
      questions.map((question, index) => [question, answers[index]]),
    );
    outcome.overtaken = overtaken || answers.includes(undefined);
    return unloaded && !outcome.overtaken && ++this.runs < MAX_RUNS && this.isUntouched();
  }
}
