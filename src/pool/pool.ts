import { availableParallelism } from "node:os";
// Jest replaces the global timers, and stops them when a test file ends.
import { clearTimeout, setTimeout } from "node:timers";
import { failure, type Outcome } from "../protocol/job.js";
import type { Installation } from "./installation.js";
import { type LastCompile, type Task, Thread } from "./thread.js";

/** Each thread holds a compiler of its own, of some hundred megabytes. */
const MAX_THREADS = Math.min(availableParallelism(), 4);
/** Starting a thread takes about a second, so a task first waits this long for a running one. */
const NEW_THREAD_DELAY_MS = 250;
/** How long an idle thread is kept when nothing is watching. */
const IDLE_MS = 2000;

interface Waiting {
  task: Task;
  since: number;
  resolve(outcome: Outcome | Promise<Outcome>): void;
}

/**
 * The threads of one assemblyscript installation. Existing pool libraries do not fit, because a
 * compile sends requests back while it runs, and decides whether its thread can be reused.
 */
class Pool {
  private threads: Thread[] = [];
  private readonly queue: Waiting[] = [];
  private readonly watchers = new Set<() => boolean>();
  /** While tasks wait, this keeps the process alive for them. Otherwise it ends idle threads. */
  private timer?: NodeJS.Timeout;
  /** Transforms may need the process's preloaded scripts, but not all of those can run on a thread. */
  private preloads = true;
  private last?: LastCompile;

  constructor(private readonly installation: string) {}

  run(task: Task): Promise<Outcome> {
    return new Promise((resolve) => {
      this.queue.push({ task, since: performance.now(), resolve });
      this.dispatch();
    });
  }

  /**
   * Keeps a thread ready for the next edit, as long as `isWatching` returns true. `last` is a compile that
   * has used up its thread, so that the next one like it needs a spare.
   */
  keepWarm(isWatching: () => boolean, last?: LastCompile): void {
    if (!isWatching()) return;
    this.watchers.add(isWatching);
    this.last = last ?? this.last;
    if (this.threads.length === 0) this.start();
    this.dispatch();
  }

  private start(): void {
    this.threads.push(new Thread(this.installation, () => this.dispatch(), this.preloads));
  }

  private dispatch(): void {
    const failed = this.threads.find((thread) => thread.startFailure);
    this.threads = this.threads.filter((thread) => thread.state !== "ended");
    if (failed?.mayBePreloadFailure) this.preloads = false;
    for (const { task, resolve } of failed && !failed.mayBePreloadFailure
      ? this.queue.splice(0)
      : []) {
      const reason = failed?.startFailure;
      resolve(failure(`${task.label}: loading assemblyscript ${reason}.`));
    }
    for (const thread of this.threads) {
      const next = thread.state === "idle" ? this.queue.shift() : undefined;
      next?.resolve(thread.run(next.task));
    }

    clearTimeout(this.timer);
    if (this.queue.length === 0) {
      // The first idle thread gets the next task.
      if (this.last && this.threads.every(({ state }) => state !== "busy"))
        this.threads[0]?.warmUp(this.last);
      if (this.threads.length > 0)
        this.timer = setTimeout(() => this.endIdleThreads(), IDLE_MS).unref();
      return;
    }
    const unserved = this.queue[this.threads.filter(({ state }) => state === "starting").length];
    const overdue = unserved && performance.now() - unserved.since >= NEW_THREAD_DELAY_MS;
    if (this.threads.length === 0 || (overdue && this.threads.length < MAX_THREADS)) this.start();
    this.timer = setTimeout(() => this.dispatch(), NEW_THREAD_DELAY_MS);
  }

  private endIdleThreads(): void {
    for (const isWatching of this.watchers) if (!isWatching()) this.watchers.delete(isWatching);
    if (this.watchers.size === 0) this.last = undefined;
    for (const thread of this.watchers.size === 0 ? this.threads : []) {
      if (thread.state !== "busy") thread.end("ending an idle compiler thread");
    }
    this.dispatch();
  }
}

const pools = new Map<string, Pool>();

export function poolFor({ folder, identity }: Installation): Pool {
  const key = `${identity} ${folder}`;
  const pool = pools.get(key) ?? new Pool(folder);
  pools.set(key, pool);
  return pool;
}
