/**
 * Throws if a host function has returned a promise, which WebAssembly would convert to 0 or NaN.
 */
export function rejectPromise(value: unknown, place: string): unknown {
  if (
    typeof value !== "object" ||
    typeof (value as PromiseLike<unknown> | null)?.then !== "function"
  )
    return value;
  throw new TypeError(`${place} is a promise, which the module cannot wait for`);
}
