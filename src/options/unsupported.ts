import { closest, distance } from "fastest-levenshtein";

const ONLY_ON_COMMAND_LINE = "it only applies to asc's command line";

/** asc's options that the loader decides itself. In asconfig.json they are ignored. */
export const SET_BY_LOADER = new Map([
  ["outFile", "the loader names the output; use `name` and `outputPath`"],
  ["binaryFile", "the loader names the output; use `name` and `outputPath`"],
  ["textFile", "the loader emits no text format; run wasm-dis on the emitted binary"],
  ["bindings", "the loader generates its own; use `raw` for the bare binary"],
  ["baseDir", "paths are relative to webpack's `context`"],
  ["noEmit", "use `emitFile: false`"],
  ["entries", "the imported file is the entry"],
  ["noColors", ONLY_ON_COMMAND_LINE],
  ["showConfig", ONLY_ON_COMMAND_LINE],
  ["help", ONLY_ON_COMMAND_LINE],
  ["version", ONLY_ON_COMMAND_LINE],
  ["wasm", ONLY_ON_COMMAND_LINE],
]);

const REMOVED_OPTIONS = new Map([
  ["noTreeShaking", "asc always leaves out unused code"],
  ["noLib", "asc always includes the standard library"],
  ["noMemory", "see `importMemory` and `noExportMemory`"],
  ["noRuntime", 'the smallest runtime is `runtime: "stub"`'],
  ["asmjsFile", "use `fallback`"],
  ["jsFile", "use `fallback`"],
  ["tsdFile", "use `declaration`"],
  ["idlFile", "use `declaration`"],
  ["extension", "any file that the rule matches is compiled"],
]);

const FROM_OLDER_LOADERS = new Map([
  ["useRelativePath", "put `[path]` in `name`"],
  ["mimetype", "it is always application/wasm"],
  ["encoding", "an inlined binary is always base64"],
  ["prefix", "use `outputPath` or `publicPath`"],
]);

/**
 * Older configurations often list defaults such as `noLib: false`. Those have no effect, so they
 * are accepted.
 */
export function isSwitchedOff(name: string, value: unknown): boolean {
  return (
    value === false &&
    [SET_BY_LOADER, REMOVED_OPTIONS, FROM_OLDER_LOADERS].some((table) => table.has(name))
  );
}

/**
 * Explains why `name` is not one of the `known` options, or suggests the option that was probably
 * meant.
 */
export function explainUnknown(name: string, known: string[]): string {
  const quoted = JSON.stringify(name);
  if (SET_BY_LOADER.has(name))
    return `The option ${quoted} cannot be set: ${SET_BY_LOADER.get(name)}.`;
  if (REMOVED_OPTIONS.has(name))
    return `asc has dropped the option ${quoted}: ${REMOVED_OPTIONS.get(name)}.`;
  if (FROM_OLDER_LOADERS.has(name)) {
    return `The option ${quoted} is not supported: ${FROM_OLDER_LOADERS.get(name)}.`;
  }
  const nearest = closest(name, known);
  const plausible = distance(name, nearest) <= Math.max(2, name.length / 2);
  return `Unknown option ${quoted}.${plausible ? ` Did you mean "${nearest}"?` : ""}`;
}
