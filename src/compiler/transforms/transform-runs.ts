import type { Outcome } from "../../protocol/job.js";
import { performRequest, type IORequest, type CompilerIO } from "../../protocol/compiler-io.js";
import type { Toolchain } from "../worker/toolchain.js";
import { ModuleLoadTracker } from "./module-load-tracker.js";
import { watchGlobalState } from "./global-state.js";

/** Each run leaves its modules in memory for good. */
const MAX_RUNS = 50;

/** Lets one thread run transforms again and again, each time as if it were new. */
export class TransformRuns {
  readonly isStateUnchanged: () => boolean;
  private readonly moduleLoads: ModuleLoadTracker;
  private runs = 0;
  /** For each project and list of transforms: what was loaded for it, and how the world answered then. */
  private readonly loaded = new Map<string, [IORequest, unknown][]>();

  /** Make this before any transform is loaded. */
  constructor(toolchain: Toolchain) {
    this.moduleLoads = new ModuleLoadTracker(toolchain.hooks);
    this.isStateUnchanged = watchGlobalState(toolchain);
  }

  /** Node remembers where requests have led and what manifests said, so a change needs a new thread. */
  async canRun(key: string, io: CompilerIO): Promise<boolean> {
    const same = (this.loaded.get(key) ?? []).map(
      async ([ioRequest, answer]) =>
        (await performRequest(io, ioRequest).catch(() => undefined)) === answer,
    );
    return (await Promise.all(same)).every(Boolean);
  }

  /** `env` is the environment as it is now. A thread has a copy from when it started. */
  start(env: NodeJS.ProcessEnv): void {
    for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
    Object.assign(process.env, env);
    this.moduleLoads.start();
  }

  /** Asks the world about all that was loaded, also after a failure. Says whether the thread is still fit. */
  async finish(key: string, root: string, io: CompilerIO, outcome: Outcome): Promise<boolean> {
    const { ioRequests, inputsChanged, canLoadAgain } = await this.moduleLoads.finish(root);
    const answers = await Promise.all(
      ioRequests.map((ioRequest) => performRequest(io, ioRequest).catch(() => undefined)),
    );
    this.loaded.set(
      key,
      ioRequests.map((ioRequest, index) => [ioRequest, answers[index]]),
    );
    outcome.inputsChanged = inputsChanged || answers.includes(undefined);
    return (
      canLoadAgain && !outcome.inputsChanged && ++this.runs < MAX_RUNS && this.isStateUnchanged()
    );
  }
}
