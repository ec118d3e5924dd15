// Small changes to how asc behaves, which do not depend on the program.
import type { Hooks } from "./hooks.js";
import type { CodeGenerator } from "./internals.js";
import type { Asc, AscModule } from "./types.js";

/** Calls `listener` whenever asc has compiled a function, and is not inside another. */
export function betweenFunctions(hooks: Hooks, listener: () => void): void {
  let depth = 0;
  hooks.on("function", (next, instance, force) => {
    depth++;
    const compiled = next(instance, force);
    if (depth === 1) listener();
    depth--;
    return compiled;
  });
}

/**
 * Stops asc from making the top-level code the module's start function. Call the result later,
 * either to make it the start function after all or to export it under a name.
 */
export function deferStart(
  hooks: Hooks,
  { module }: CodeGenerator,
  as: AscModule,
): (exportAs: string | undefined) => void {
  let name: string | undefined;
  let isDeferring = true;
  hooks.on("start", (next, func) =>
    isDeferring ? void (name = as.getFunctionName(func) as string) : next(func),
  );
  return (exportAs) => {
    isDeferring = false;
    if (name && exportAs) module.addFunctionExport(name, exportAs);
    else if (name) module.setStart(module.getFunction(name));
  };
}

/**
 * Gives one page to a module without static data, where asc would give none. Such a module owns its
 * memory from address 0, so Binaryen must not assume that the first kilobyte goes unused.
 */
export function ensureOnePage(hooks: Hooks, generator: CodeGenerator, options: Asc.Options): void {
  hooks.on("memory", (next, offset) => {
    if (generator.memorySegments.length === 0 && !options.memoryBase) {
      options.initialMemory ||= 1;
      generator.module.setLowMemoryUnused(false);
    }
    next(offset);
  });
}

/** A type's full name, with the paths of its parts, is never longer than this in a real program. */
const MAX_TYPE_NAME = 8192;

/**
 * Stops a generic that instantiates itself with ever larger types. asc would continue until its
 * stack overflows, which takes minutes with a stack as large as ours.
 */
export function limitGenerics(hooks: Hooks): void {
  const check = (prototype: Asc.Element, typeArguments: Asc.Type[] | null): void => {
    if (!typeArguments?.some((type) => type.toString().length > MAX_TYPE_NAME)) return;
    throw new Error(`a generic instantiates itself without end, through '${prototype.name}'`);
  };
  hooks.on("resolveClass", (next, prototype, typeArguments, ...rest) => {
    check(prototype, typeArguments);
    return next(prototype, typeArguments, ...rest);
  });
  hooks.on("resolveFunction", (next, prototype, typeArguments, ...rest) => {
    check(prototype, typeArguments);
    return next(prototype, typeArguments, ...rest);
  });
}

/** Binaryen writes file names into a source map as they are, so a quote would break its JSON. */
export function escapeMappedNames(hooks: Hooks): void {
  hooks.on("mappedFile", (next, name) => next(JSON.stringify(name).slice(1, -1)));
}

/** Throws at each such event once `isCancelled` returns true. */
export function cancelWhen(
  hooks: Hooks,
  event: "parseFile" | "function",
  isCancelled: () => boolean,
): void {
  hooks.on(event as "function", (next, ...values) => {
    if (isCancelled()) throw new Error("cancelled");
    return next(...values);
  });
}

/** Resets the state that asc keeps outside a program. */
export function resetSharedState(as: AscModule): void {
  as.Source.native.debugInfoIndex = -1;
}

/**
 * Frees what asc has allocated in Binaryen's memory for a program. asc frees the module once it has
 * generated code, but never the strings that it passed in.
 */
export function freeModule(
  module: Asc.Module,
  freedByAsc: boolean,
  createEmpty: () => number,
): void {
  if (freedByAsc) module.ref = createEmpty();
  module.dispose();
}
