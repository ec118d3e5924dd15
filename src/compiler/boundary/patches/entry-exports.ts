import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

/** Everything that a file exports, including through `export *`. */
export function exportsOf(entry: Asc.File): Map<string, Asc.DeclaredElement> {
  const exports = new Map<string, Asc.DeclaredElement>();
  const files = new Set([entry]);
  for (const file of files) {
    for (const [name, element] of file.exports ?? []) {
      if (!exports.has(name)) exports.set(name, element);
    }
    for (const next of file.exportsStar ?? []) files.add(next);
  }
  return exports;
}

/**
 * The entry's exports that `?dce` keeps. The others are never compiled, so they need not be removed
 * later.
 */
export function keptExports({ entry, job }: ProgramContext): [string, Asc.DeclaredElement][] {
  return [...exportsOf(entry)].filter(([name]) => job.keep?.includes(name) ?? true);
}

/** Makes asc call `compileExports` instead of compiling the entry's exports itself. */
export function replaceEntryExports(
  { hooks, entry }: ProgramContext,
  compileExports: () => void,
): void {
  hooks.on("exports", (next, file) => (file === entry ? compileExports() : next(file)));
}

/** Compiles the exports as plain asc does, for a binary without our bindings. */
export function compileRawExports(context: ProgramContext): void {
  const { program, generator, job } = context;
  // With this hint, asc exports the runtime if a managed value crosses the boundary.
  program.options.bindingsHint = job.options.exportRuntime === undefined;
  if (!job.keep) return;
  replaceEntryExports(context, () => {
    for (const [name, element] of keptExports(context))
      generator.compileModuleExport(name, element);
  });
}
