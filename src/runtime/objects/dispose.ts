/** Where an engine lacks `Symbol.dispose`, compilers of `using` look for this one. */
export const DISPOSE: symbol = Symbol.dispose ?? Symbol.for("Symbol.dispose");
