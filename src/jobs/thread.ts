import path from "node:path";
import { Worker } from "node:worker_threads";
import { messageOf } from "../problem.js";
import {
  ask,
  failure,
  type FromThread,
  type Host,
  type Job,
  type Outcome,
  type ToThread,
} from "../protocol/job.js";

/** asc recurses once or twice for each term of an expression, and 1 MB ends at about 2,000. */
const STACK_MB = 16;

export interface Task {
  job: Job;
  /** What the job is about, for messages. */
  label: string;
  root: string;
  host: Host;
  timeout: number;
  onStage(stage: string): void;
}

/** One worker thread with a compiler in it. It runs one task at a time. */
export class Thread {
  state: "starting" | "idle" | "busy" | "ended" = "starting";
  /** Why the thread ended before it was ready, if it did. */
  startFailure?: string;
  private readonly worker: Worker;
  private current?: { task: Task; finish(outcome: Outcome, spent: boolean): void };

  constructor(
    installation: string,
    private readonly onChange: () => void,
  ) {
    this.worker = new Worker(path.join(__dirname, "../compiler/worker.js"), {
      workerData: installation,
      resourceLimits: { stackSizeMb: STACK_MB },
    });
    this.worker.on("message", (message: FromThread) => this.receive(message));
    this.worker.on("error", (error: NodeJS.ErrnoException) =>
      this.lose(
        error.code === "ERR_WORKER_OUT_OF_MEMORY"
          ? "ran out of memory. Split the module, or raise Node's --max-old-space-size"
          : `failed: ${messageOf(error)}`,
      ),
    );
    this.worker.on("exit", (code) => this.lose(`exited with code ${code}`));
    // The pool keeps the process alive for as long as there is work.
    this.worker.unref();
  }

  run(task: Task): Promise<Outcome> {
    this.state = "busy";
    return new Promise((resolve) => {
      const timer = setTimeout(
        () =>
          this.lose(`was stopped after ${task.timeout} ms. If it needs longer, raise "timeout"`),
        Math.min(task.timeout, 2 ** 31 - 1),
      );
      const finish = (outcome: Outcome, spent: boolean): void => {
        clearTimeout(timer);
        this.current = undefined;
        this.state = spent ? "ended" : "idle";
        if (spent) void this.worker.terminate();
        resolve(outcome);
        this.onChange();
      };
      this.current = { task, finish };
      this.post({ type: "job", job: task.job, root: task.root });
    });
  }

  private post(message: ToThread): void {
    this.worker.postMessage(message);
  }

  private receive(message: FromThread): void {
    const { current } = this;
    if (message.type === "ready") {
      this.state = "idle";
      this.onChange();
    } else if (message.type === "done") {
      current?.finish(message.outcome, message.spent);
    } else if (message.type === "stage") {
      current?.task.onStage(message.stage);
    } else if (current) {
      const { id } = message;
      ask(current.task.host, message.question).then(
        (answer) => this.post({ type: "answer", id, answer }),
        (error: unknown) => this.post({ type: "answer", id, failure: messageOf(error) }),
      );
    }
  }

  private lose(reason: string): void {
    if (this.state === "starting") this.startFailure = reason;
    if (this.current) {
      this.current.finish(failure(`${this.current.task.label}: the compiler ${reason}.`), true);
    } else if (this.state !== "ended") {
      this.state = "ended";
      this.onChange();
    }
  }
}
