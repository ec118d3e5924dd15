/** Passes on what a host function has returned where any object would do, or would count as 0. */
export function rejectPromise(value: unknown, place: string): unknown {
  if (
    typeof value !== "object" ||
    typeof (value as PromiseLike<unknown> | null)?.then !== "function"
  )
    return value;
  throw new TypeError(`${place} is a promise, which the module cannot wait for`);
}
