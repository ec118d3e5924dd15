import { availableParallelism } from "node:os";
import { failure, type Outcome } from "../protocol/job.js";
import { type Task, Thread } from "./thread.js";

/** Each thread holds a compiler of its own, of some hundred megabytes. */
const MAX_THREADS = Math.min(availableParallelism(), 4);
/** Starting a thread takes about a second, so a short wait for a warm one is the better deal. */
const PATIENCE_MS = 250;

interface Waiting {
  task: Task;
  since: number;
  resolve(outcome: Outcome | Promise<Outcome>): void;
}

/**
 * The threads of one assemblyscript installation. The maintained pools were no fit: a compile asks
 * questions back while it runs, and decides itself whether its thread may be used again.
 */
class Pool {
  private threads: Thread[] = [];
  private readonly queue: Waiting[] = [];
  /** Runs while tasks wait, and keeps the process alive for them. */
  private timer?: NodeJS.Timeout;

  constructor(private readonly installation: string) {}

  run(task: Task): Promise<Outcome> {
    return new Promise((resolve) => {
      this.queue.push({ task, since: performance.now(), resolve });
      this.dispatch();
    });
  }

  /** Makes sure that there is a thread, ahead of the task that will need it. */
  warm(): void {
    if (this.threads.length === 0) this.start();
  }

  private start(): void {
    this.threads.push(new Thread(this.installation, () => this.dispatch()));
  }

  private dispatch(): void {
    const reason = this.threads.find((thread) => thread.startFailure)?.startFailure;
    this.threads = this.threads.filter((thread) => thread.state !== "ended");
    for (const { task, resolve } of reason ? this.queue.splice(0) : []) {
      resolve(failure(`${task.label}: loading assemblyscript ${reason}. Try installing it again.`));
    }
    for (const thread of this.threads) {
      const next = thread.state === "idle" ? this.queue.shift() : undefined;
      next?.resolve(thread.run(next.task));
    }

    clearTimeout(this.timer);
    if (this.queue.length === 0) return;
    this.warm();
    const unserved = this.queue[this.threads.filter(({ state }) => state === "starting").length];
    const overdue = unserved && performance.now() - unserved.since >= PATIENCE_MS;
    if (overdue && this.threads.length < MAX_THREADS) this.start();
    this.timer = setTimeout(() => this.dispatch(), PATIENCE_MS);
  }
}

const pools = new Map<string, Pool>();

export function poolFor(installation: string): Pool {
  const pool = pools.get(installation) ?? new Pool(installation);
  pools.set(installation, pool);
  return pool;
}
