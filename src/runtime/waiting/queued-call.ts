import type { Raw } from "../memory/heap.js";

/** What the glue sets for one call of a `@js.promise` export, once it has converted the arguments. */
export interface CallSteps {
  /** Calls the export. It is called again after each wait. */
  run(): Raw;
  /** Converts the result, and copies `@js.inout` arguments back. */
  finish(result: Raw): unknown;
  /** Runs at the end, whatever the outcome. */
  cleanUp?(): void;
}

/** A promise that reports when it, or a promise that is chained to it, gets a handler. */
class WatchedPromise extends Promise<unknown> {
  declare onHandler?: () => void;

  override then<A, B = never>(
    ...handlers: [
      ((value: unknown) => A | PromiseLike<A>)?,
      ((error: unknown) => B | PromiseLike<B>)?,
    ]
  ): Promise<A | B> {
    this.onHandler?.();
    return Object.assign(super.then(...handlers), { onHandler: this.onHandler });
  }
}

/** One call of a `@js.promise` export, from when it is made until its promise settles. */
export class QueuedCall {
  readonly steps = {} as CallSteps;
  readonly promise: Promise<unknown>;
  resolve!: (value: unknown) => void;
  reject!: (error: unknown) => void;
  /** Lets it run in a microtask, if it has had to queue. */
  start!: () => void;
  /** The slots that keep its arguments alive. */
  roots: number[] = [];
  /** Whether the host function that made this call waits for it. Valid one microtask after it has returned. */
  isAwaited = false;

  /** `label` names the export in messages. */
  constructor(
    readonly label: string,
    isFromHost: boolean,
  ) {
    this.promise = new (isFromHost ? WatchedPromise : Promise)((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    if (!isFromHost) return;
    // `await`, `return` and `Promise.all` add their handler to a subclass of Promise in a microtask.
    // A handler that is added before that, as in `call().catch(report)`, does not make anything wait.
    let isInMicrotask = false;
    void Promise.resolve().then(() => (isInMicrotask = true));
    (this.promise as WatchedPromise).onHandler = () => (this.isAwaited ||= isInMicrotask);
  }
}
