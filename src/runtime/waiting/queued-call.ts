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

/** A promise that reports when it gets a handler, also through `await`. */
class WatchedPromise extends Promise<unknown> {
  declare onHandler?: () => void;

  override then<A, B = never>(
    ...handlers: [
      ((value: unknown) => A | PromiseLike<A>)?,
      ((error: unknown) => B | PromiseLike<B>)?,
    ]
  ): Promise<A | B> {
    this.onHandler?.();
    return super.then(...handlers);
  }
}

/** One call of a `@js.promise` export, from when it is made until its promise settles. */
export class QueuedCall {
  readonly steps = {} as CallSteps;
  readonly promise: Promise<unknown>;
  resolve!: (value: unknown) => void;
  reject!: (error: unknown) => void;
  /** The slots that keep its arguments alive. */
  roots: number[] = [];
  /** Whether its promise has a handler. This is known only if `onHandler` is given. */
  hasHandler = false;

  /** `label` names the export in messages. */
  constructor(
    readonly label: string,
    onHandler?: () => void,
  ) {
    this.promise = new (onHandler ? WatchedPromise : Promise)((resolve, reject) => {
      this.resolve = resolve;
      this.reject = reject;
    });
    if (!onHandler) return;
    (this.promise as WatchedPromise).onHandler = () => {
      this.hasHandler = true;
      onHandler();
    };
  }
}
