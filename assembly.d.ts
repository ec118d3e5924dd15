// What the editor needs inside an assembly folder, besides asc's own types.

declare namespace js {
  /** On a parameter: the function's changes are copied back to the caller's array, buffer or `Date`. */
  function inout(target: unknown, name: unknown, index: number): void;
  /** On a function, getter, field or global: JavaScript gets a view of the bytes, not a copy. */
  function view(target: unknown, name: unknown, descriptor?: unknown): void;
  /**
   * On a `declare function`: the JavaScript function may return a promise, and the module waits for it.
   * On an exported function or method: it returns a promise, and the module can wait during the call.
   */
  function promise(target: unknown, name: unknown, descriptor?: unknown): void;
}

// asc declares `Number` as an alias, which TypeScript 7 refuses. Of two declarations the first counts,
// and `skipLibCheck` hides the conflict.
interface Number {
  toString(radix?: number): string;
}
declare const Number: typeof F64;
