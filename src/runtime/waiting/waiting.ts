// Runs the calls of an instance's `@js.promise` exports, one at a time and in order. They cannot be
// interleaved, because the module has one shadow stack, which is last in, first out.
import type { Mode } from "../loading/load.js";
import type { Raw, RawFunction } from "../memory/heap.js";
import { removeRoot } from "../memory/persistent-roots.js";
import { type CallSteps, QueuedCall } from "./queued-call.js";
import { SavedStack } from "./saved-stack.js";
import type { WaitingHeap } from "./waiting-heap.js";

/** What development builds add. */
export interface Debugging {
  /** Runs `body`, and corrects the stack of its error. */
  runGlue<Result>(body: () => Result): Result;
  /** Called when a call has to queue. The function that it returns is called when the current wait ends. */
  onBlocked(exportLabel: string, importLabel: string): () => void;
}

/** A call of a `@js.promise` host function by the current call. */
interface HostCall {
  label: string;
  /** Set if it has returned a promise, which the module is waiting for. */
  promise?: PromiseLike<unknown>;
  /** The calls of `@js.promise` exports that it has made before it returned. */
  madeCalls?: QueuedCall[];
  onEnd?(): void;
}

function isPromise(value: unknown): value is PromiseLike<unknown> {
  return typeof (value as PromiseLike<unknown> | undefined)?.then === "function";
}

export class Waiting {
  readonly stack: SavedStack;
  readonly #heap: WaitingHeap;
  readonly #debugging?: Debugging;
  /** The first one is the current call. */
  readonly #queue = new Set<QueuedCall>();
  #hostCall?: HostCall;
  /** The value for the import that is being restored. */
  #resolved: unknown;
  /** Names the innermost call from JavaScript, for the error. Undefined if that call can wait. */
  #blockingCall: string | undefined = "its top-level code";

  constructor(heap: WaitingHeap, mode: Mode | undefined, debugging?: Debugging) {
    if (mode?.pointers)
      throw new TypeError(
        "A module with @js.promise cannot be used with pointers. Call its default export, not instantiate() from asc-loader/runtime.",
      );
    this.#heap = heap;
    this.#debugging = debugging;
    this.stack = new SavedStack(heap);
  }

  /** Runs an export that is not marked, but can reach a `@js.promise` import. */
  withoutWaiting<Result>(label: string | undefined, body: () => Result): Result {
    const outer = this.#blockingCall;
    this.#blockingCall = label;
    try {
      return body();
    } finally {
      this.#blockingCall = outer;
    }
  }

  /** Makes a `@js.promise` import. It returns `placeholder` when it starts to wait. */
  wrapImport(
    label: string,
    host: RawFunction,
    lowerResult: RawFunction,
    placeholder: Raw,
  ): RawFunction {
    const heap = this.#heap;
    const [callHost, lower] = [heap.guard(host), heap.guard(lowerResult)];
    const wrapped: RawFunction = (...values) => {
      if (this.stack.state === "rewinding") {
        this.stack.stop();
        const value = this.#resolved;
        this.#resolved = undefined;
        return lower(value);
      }
      const blockingCall = this.#blockingCall;
      const hostCall: HostCall = { label };
      if (blockingCall === undefined) this.#hostCall = hostCall;
      const result: unknown = this.withoutWaiting("a call from a host function", () =>
        callHost(...values),
      );
      if (!isPromise(result)) {
        if (blockingCall === undefined) this.#hostCall = undefined;
        return lower(result);
      }
      if (blockingCall !== undefined) {
        // The error below replaces whatever becomes of this promise.
        result.then(undefined, () => {});
        throw new TypeError(
          `${label} has returned a promise, but the module cannot wait for it in ${blockingCall}. ` +
            "It can wait only in a call of an export that is marked with @js.promise.",
        );
      }
      hostCall.promise = result;
      this.stack.startUnwind();
      return placeholder;
    };
    heap.guardedImports.add(wrapped);
    return wrapped;
  }

  /** Calls a `@js.promise` export. `prepare` converts the arguments at once, and sets the other steps. */
  call(label: string, prepare: (steps: CallSteps) => void): Promise<unknown> {
    const heap = this.#heap;
    const hostCall = this.#hostCall;
    const isFromHost = hostCall !== undefined && !hostCall.promise;
    const call = new QueuedCall(label, isFromHost);
    try {
      this.#runStep(`a default value of ${label}`, (mark) => {
        prepare(call.steps);
        call.roots = heap.keepHeld(mark);
      });
    } catch (error) {
      this.#end(call, call.reject, error);
      return call.promise;
    }

    this.#queue.add(call);
    if (isFromHost) (hostCall.madeCalls ??= []).push(call);
    else if (hostCall) this.#warnIfBlocked(hostCall);
    const isFirst = this.#queue.size === 1;
    // A call that is in progress would remove its frames, and ours with them, while this one waits.
    if (isFirst && !heap.hasFrames()) {
      this.#run(call);
    } else {
      // The handler is added now, so that the call runs in its caller's `AsyncLocalStorage`.
      void new Promise<void>((start) => (call.start = start)).then(() => this.#run(call));
      if (isFirst) call.start();
    }
    return call.promise;
  }

  /** Runs `body` as any call runs: the objects that it holds are released, and an error resets the stack. */
  #runStep<Result>(blockingCall: string | undefined, body: (mark: number) => Result): Result {
    const heap = this.#heap;
    const step = (): Result => {
      const mark = heap.top;
      try {
        return this.withoutWaiting(blockingCall, () => body(mark));
      } catch (error) {
        this.stack.stop();
        throw heap.recover(error);
      } finally {
        heap.release(mark);
      }
    };
    return this.#debugging ? this.#debugging.runGlue(step) : step();
  }

  /** Runs the current call until it waits or ends. */
  #run(call: QueuedCall, isResuming = false): void {
    const { stack } = this;
    let hostCall: HostCall | undefined;
    try {
      const result = this.#runStep(undefined, () => {
        if (isResuming) stack.startRewind();
        const raw: Raw = call.steps.run();
        if (stack.state !== "unwinding") return call.steps.finish(raw);
        stack.finishUnwind();
        hostCall = this.#hostCall;
        return undefined;
      });
      if (hostCall) this.#wait(call, hostCall);
      else this.#endTurn(call, call.resolve, result);
    } catch (error) {
      this.#endTurn(call, call.reject, error);
    }
  }

  #wait(call: QueuedCall, hostCall: HostCall): void {
    const heap = this.#heap;
    const endWait = (): void => {
      heap.endWait();
      hostCall.onEnd?.();
      this.#hostCall = undefined;
    };
    heap.startWait();
    Promise.resolve(hostCall.promise).then(
      (value) => {
        endWait();
        this.#resolved = value;
        this.#run(call, true);
      },
      (error: unknown) => {
        // AssemblyScript cannot catch, so the saved frames are dropped.
        endWait();
        heap.recover();
        this.#endTurn(call, call.reject, error);
      },
    );
    this.#warnIfBlocked(hostCall);
    if (hostCall.madeCalls) void Promise.resolve().then(() => this.#rejectDeadlocks(hostCall));
  }

  /** In development, warns if a call stays in the queue for long. The host function may be waiting for it. */
  #warnIfBlocked(hostCall: HostCall): void {
    if (!this.#debugging) return;
    const [, next] = this.#queue;
    if (next) hostCall.onEnd ??= this.#debugging.onBlocked(next.label, hostCall.label);
  }

  /** A call that a host function has made, and waits for, would never get its turn. */
  #rejectDeadlocks(hostCall: HostCall): void {
    if (hostCall !== this.#hostCall) return;
    for (const call of hostCall.madeCalls ?? []) {
      if (!call.isAwaited || !this.#queue.delete(call)) continue;
      const message =
        `${hostCall.label} waits for ${call.label}, which cannot start until ${hostCall.label} has finished. ` +
        "Calls of @js.promise exports take turns. Use a second instance for the inner call.";
      this.#end(call, call.reject, new Error(message));
    }
  }

  #end(call: QueuedCall, settle: (outcome: unknown) => void, outcome: unknown): void {
    for (const slot of call.roots) removeRoot(this.#heap, slot);
    call.steps.cleanUp?.();
    settle(outcome);
  }

  /** The next call starts only after the caller has got this one's result, which may be a view. */
  #endTurn(call: QueuedCall, settle: (outcome: unknown) => void, outcome: unknown): void {
    this.#hostCall = undefined;
    this.#queue.delete(call);
    this.#end(call, settle, outcome);
    const [next] = this.#queue;
    next?.start();
    this.#heap.wasm.__asc_postponeCollection?.(false);
  }
}
