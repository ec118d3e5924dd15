import path from "node:path";
import { clearTimeout, setTimeout } from "node:timers";
import { Worker } from "node:worker_threads";
import { debug } from "../common/debug.js";
import { messageOf } from "../common/errors.js";
import { type CompilerIO, performRequest } from "../protocol/compiler-io.js";
import { failure, type Job, type Outcome, runsTransforms } from "../protocol/job.js";
import type { FromThread, ToThread, WarmUp } from "../protocol/messages.js";

/** asc recurses once or twice for each term of an expression, and 1 MB ends at about 2,000. */
const STACK_MB = 16;
/**
 * Loading the compiler takes about a second. After the first limit we suspect the process's preloaded
 * scripts, and start again without them. The second allows for a very busy machine.
 */
const START_TIMEOUT_MS = { withPreloads: 60_000, without: 900_000 };

export interface Task {
  job: Job;
  /** The source's name, for messages. */
  label: string;
  root: string;
  io: CompilerIO;
  timeout: number;
  onStage(stage: string): void;
}

export type LastCompile = Omit<WarmUp, "stop">;

/** One worker thread with a compiler in it. It runs one task at a time. */
export class Thread {
  state: "starting" | "idle" | "busy" | "ended" = "starting";
  /** Why the thread ended before it was ready, if it did. */
  startFailure?: string;
  /**
   * Whether a failure to start could come from the process's preloaded scripts, which run before
   * our code.
   */
  mayBePreloadFailure: boolean;
  private readonly worker: Worker;
  private stopWarming?: Int32Array;
  private current?: {
    task: Task;
    finish(outcome: Outcome, restartReason?: string): void;
  };

  constructor(
    installation: string,
    private readonly onChange: () => void,
    preloads = true,
  ) {
    debug("starting a compiler thread");
    this.mayBePreloadFailure = preloads;
    this.worker = new Worker(path.join(__dirname, "../compiler/worker/main.js"), {
      workerData: installation,
      resourceLimits: { stackSizeMb: STACK_MB },
      ...(!preloads && { execArgv: [], env: { ...process.env, NODE_OPTIONS: "" } }),
    });
    const limit = START_TIMEOUT_MS[preloads ? "withPreloads" : "without"];
    const reason = `has not ended after ${limit / 1000} seconds. The machine may be overloaded`;
    setTimeout(() => this.state === "starting" && this.fail(reason), limit).unref();
    this.worker.on("message", (message: FromThread) => this.receive(message));
    this.worker.on("error", (error: NodeJS.ErrnoException) =>
      this.fail(
        error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? "ran out of memory. Split the module, or raise Node's --max-old-space-size"
          : `failed: ${messageOf(error)}`,
      ),
    );
    this.worker.on("exit", (code) => this.fail(`exited with code ${code}`));
    // The pool keeps the process alive for as long as there is work.
    this.worker.unref();
  }

  /** Has an idle thread prepare for a job, unless it has before. It stays ready to run one at once. */
  warmUp(last: LastCompile): void {
    if (this.state !== "idle" || this.stopWarming) return;
    debug("warming up a spare compiler thread");
    this.stopWarming = new Int32Array(new SharedArrayBuffer(4));
    this.post({ type: "warm up", ...last, stop: this.stopWarming });
  }

  run(task: Task): Promise<Outcome> {
    if (this.stopWarming) Atomics.store(this.stopWarming, 0, 1);
    this.state = "busy";
    return new Promise((resolve) => {
      const timer = setTimeout(
        () =>
          this.fail(`was stopped after ${task.timeout} ms. If it needs longer, raise "timeout"`),
        Math.min(task.timeout, 2 ** 31 - 1),
      );
      const finish = (outcome: Outcome, restartReason?: string): void => {
        clearTimeout(timer);
        this.current = undefined;
        if (restartReason) this.end(`replacing a compiler thread, because ${restartReason}`);
        else this.state = "idle";
        resolve(outcome);
        this.onChange();
      };
      this.current = { task, finish };
      const env = runsTransforms(task.job) ? { ...process.env } : undefined;
      this.post({ type: "job", job: task.job, root: task.root, env });
    });
  }

  /** `message` is for the debug log. */
  end(message: string): void {
    debug(message);
    this.state = "ended";
    void this.worker.terminate();
  }

  private post(message: ToThread): void {
    this.worker.postMessage(message);
  }

  private receive(message: FromThread): void {
    const { current } = this;
    if (this.state === "ended") return;
    if (message.type === "ready") {
      this.state = "idle";
      this.onChange();
    } else if (message.type === "broken") {
      this.mayBePreloadFailure = false;
      this.fail(`failed: ${message.reason}. Try installing it again`);
    } else if (message.type === "done") {
      current?.finish(message.outcome, message.restartReason);
    } else if (message.type === "stage") {
      current?.task.onStage(message.stage);
    } else if (current) {
      const { id } = message;
      performRequest(current.task.io, message.ioRequest).then(
        (answer) => this.post({ type: "answer", id, answer }),
        (error: unknown) => this.post({ type: "answer", id, failure: messageOf(error) }),
      );
    }
  }

  private fail(reason: string): void {
    if (this.state === "starting") this.startFailure = reason;
    if (this.current) {
      this.current.finish(
        failure(`${this.current.task.label}: the compiler ${reason}.`),
        `it ${reason}`,
      );
    } else if (this.state !== "ended") {
      this.end(`replacing a compiler thread, because it ${reason}`);
      this.onChange();
    }
  }
}
