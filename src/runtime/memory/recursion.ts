import { FAULTS } from "./heap.js";

/**
 * A recursion that needs no shadow stack runs until the engine's own stack is full. This gives that
 * the same error as a full shadow stack. Firefox has a class of its own for it.
 */
export function explainOverflow(cause: unknown): unknown {
  const { name, message } = Object(cause) as Partial<Error>;
  return /^(RangeError: Maximum call stack|InternalError: too much recursion)/.test(
    `${name}: ${message}`,
  )
    ? new RangeError(FAULTS[1], { cause })
    : cause;
}
