// In development and in tests, rewrites the stack of each error that leaves a module. WebAssembly's
// frames get the user's files and lines. The frames of the glue and of this runtime are removed,
// because test runners show the code of the first frame.
import { abort as plainAbort } from "../loading/env.js";
import { FAULTS } from "../memory/heap.js";
import { scriptOf, splitStack, wasmPositionOf } from "./frames.js";
import {
  type AbortPlace,
  findCall,
  RUN_GLUE,
  type StackTable,
  toSourceFrame,
} from "./source-frames.js";

/** Added to `Error.stackTraceLimit` during a call. The frames that are removed count against it. */
const EXTRA_FRAMES = 90;

const aborts = new WeakMap<object, AbortPlace>();
/** A frame that we have written can have the same file as the glue's frames, and must stay. */
const writtenFrames = new Set<string>();
let isLimitRaised = false;

/** The standard `abort`. Its errors have no frames of the user's JavaScript above the module's. */
export function abort(...values: Parameters<typeof plainAbort>): never {
  try {
    plainAbort(...values);
  } catch (error) {
    aborts.set(error as Error, [values[1] ?? "", values[2], values[3]]);
    throw error;
  }
}

function framesOf({ stack = "", message }: Error): string[] {
  return splitStack(stack, message)[1];
}

/** Returns a function that puts the limit back, or undefined if it was not changed. */
function raiseLimit(): (() => void) | undefined {
  const limit = Error.stackTraceLimit;
  if (isLimitRaised || !(limit > 0)) return undefined;
  isLimitRaised = Reflect.set(Error, "stackTraceLimit", limit + EXTRA_FRAMES);
  return () => {
    isLimitRaised = false;
    Reflect.set(Error, "stackTraceLimit", limit);
  };
}

export class StackTraces {
  readonly #table: StackTable;
  readonly #createErrorInGlue: () => Error;

  /** `createErrorInGlue` shows the name that the engine and the bundler have given to the glue. */
  constructor(table: StackTable, createErrorInGlue: () => Error) {
    this.#table = table;
    this.#createErrorInGlue = createErrorInGlue;
  }

  /** Runs the body of one of the glue's functions. */
  runGlue<Result>(body: () => Result): Result {
    const restoreLimit = raiseLimit();
    try {
      return body();
    } catch (error) {
      throw this.#rewrite(error);
    } finally {
      restoreLimit?.();
    }
  }

  /** Wraps the function that instantiates the module, which also runs its top-level code. */
  wrapInstantiate(instantiate: (...values: unknown[]) => unknown, sync: boolean): unknown {
    if (sync) return (...values: unknown[]) => this.runGlue(() => instantiate(...values));
    return (...values: unknown[]) =>
      (instantiate(...values) as Promise<unknown>).catch((error: unknown) => {
        throw this.#rewrite(error);
      });
  }

  #rewrite(thrown: unknown): unknown {
    try {
      const error = thrown as Error;
      const [head, frames] = splitStack(error.stack as string, error.message);
      // The error for a stack overflow, or for a lack of memory, is created after the failure itself.
      const isFault = error.message && FAULTS.includes(error.message) && error.cause;
      const rewritten = isFault
        ? framesOf(this.#rewrite(error.cause) as Error)
        : this.#withoutGlue(this.#withSourceFrames(frames, aborts.get(error)));
      if (String(rewritten) !== String(frames)) error.stack = [...head, ...rewritten].join("\n");
    } catch {
      // A host function can throw anything, also a value that has no stack, or a frozen error.
    }
    return thrown;
  }

  #withSourceFrames(frames: string[], abort: AbortPlace | undefined): string[] {
    const call = findCall(this.#table, frames);
    if (!call) return frames;
    const own = frames
      .slice(call.start, call.end)
      .flatMap(
        (frame, index) => toSourceFrame(this.#table, frame, index === 0 ? abort : undefined) ?? [],
      );
    for (const frame of own) writtenFrames.add(frame);
    const above = frames.slice(0, call.start);
    const below = frames.slice(call.end);
    // Below the module are the body that `runGlue` has called, `runGlue`, and its caller in the glue.
    // WebKit, whose frames have no offsets, leaves out that caller because it ends in the call.
    const count = wasmPositionOf(frames[call.start])?.offsets.length ? 2 : 1;
    const runGlue = below.findIndex((frame) => RUN_GLUE.test(frame));
    return [
      ...(abort ? above.filter((frame) => writtenFrames.has(frame)) : above),
      ...own,
      ...below.slice(runGlue < 0 ? 0 : runGlue + count),
    ];
  }

  /** Removes frames by their script's name. In a bundle of one script, that removes none. */
  #withoutGlue(frames: string[]): string[] {
    const [glue = "", thisFile = ""] = framesOf(this.#createErrorInGlue()).map(scriptOf);
    const runtimeFolder = /^(.*[\\/]runtime[\\/])debug[\\/]/.exec(thisFile)?.[1];
    const isOwnScript = /\.(ts|glue\.js)(\?|$)/.test(glue);
    return frames.filter((frame) => {
      const script = scriptOf(frame);
      const isGlue = isOwnScript && script === glue && !writtenFrames.has(frame);
      return !isGlue && !(runtimeFolder && script.startsWith(runtimeFolder));
    });
  }
}
