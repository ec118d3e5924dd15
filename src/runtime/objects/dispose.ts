/** Where an engine lacks `Symbol.dispose`, compilers of `using` look for this one. */
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** What `object[Symbol.dispose]` reads: in such an engine, the property named "undefined". */
export const WRITTEN_DISPOSE: symbol = Symbol.dispose;

/** Frees an object, a function or a view of a module's now. It needs no symbol. */
export function dispose(object: { [Symbol.dispose](): void }): void {
  const methods = Object(object) as Record<symbol, (() => void) | undefined>;
  const method = methods[Symbol.dispose] ?? methods[DISPOSE];
  if (!method) throw new TypeError("dispose() takes an object, a function or a view of a module's");
  method.call(object);
}
