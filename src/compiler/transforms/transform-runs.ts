import {
  type CompilerIO,
  describeRequest,
  type IORequest,
  performRequest,
} from "../../protocol/compiler-io.js";
import type { Outcome } from "../../protocol/job.js";
import type { Toolchain } from "../worker/toolchain.js";
import { watchGlobalState } from "./global-state.js";
import { ModuleLoadTracker } from "./module-load-tracker.js";

/** Node never frees the modules of a run, so a thread is replaced after this many. */
const MAX_RUNS = 50;

/** Lets one thread run transforms many times, each time as a new thread would. */
export class TransformRuns {
  readonly isStateUnchanged: () => boolean;
  private readonly moduleLoads: ModuleLoadTracker;
  private runs = 0;
  /**
   * For each project and list of transforms: the requests that identify its modules, with their
   * answers at the time.
   */
  private readonly loaded = new Map<string, [IORequest, unknown][]>();

  /** Make this before any transform is loaded. */
  constructor(toolchain: Toolchain) {
    this.moduleLoads = new ModuleLoadTracker(toolchain.hooks);
    this.isStateUnchanged = watchGlobalState(toolchain);
  }

  /**
   * Node caches module resolution and package.json files, so a change to either needs a new thread.
   */
  async findChange(key: string, io: CompilerIO): Promise<string | undefined> {
    const changes = (this.loaded.get(key) ?? []).map(async ([request, answer]) =>
      (await performRequest(io, request).catch(() => undefined)) === answer
        ? []
        : [describeRequest(request)],
    );
    return (await Promise.all(changes)).flat()[0];
  }

  /**
   * `env` is the main thread's current environment. This thread's copy dates from when it started.
   */
  start(env: NodeJS.ProcessEnv): void {
    for (const name of Object.keys(process.env)) Reflect.deleteProperty(process.env, name);
    Object.assign(process.env, env);
    this.moduleLoads.start();
  }

  /**
   * Registers everything that was loaded as a dependency, even after a failure. Returns why
   * the thread cannot be used again, if it cannot.
   */
  async finish(
    key: string,
    root: string,
    io: CompilerIO,
    outcome: Outcome,
  ): Promise<string | undefined> {
    const { ioRequests, inputsChanged, canLoadAgain } = await this.moduleLoads.finish(root);
    const answers = await Promise.all(
      ioRequests.map((ioRequest) => performRequest(io, ioRequest).catch(() => undefined)),
    );
    this.loaded.set(
      key,
      ioRequests.map((ioRequest, index) => [ioRequest, answers[index]]),
    );
    outcome.inputsChanged = inputsChanged || answers.includes(undefined);
    if (!canLoadAgain) return "a transform has loaded a module that cannot be loaded again";
    if (outcome.inputsChanged) return "a transform's file changed during the compile";
    if (++this.runs >= MAX_RUNS) return `it has run transforms ${MAX_RUNS} times`;
    return this.isStateUnchanged() ? undefined : "a transform has changed a global or the compiler";
  }
}
