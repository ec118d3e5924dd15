import path from "node:path";
import { compilerProperties } from "./schema.js";
import {
  type CompilerOptions,
  LIST_OPTIONS,
  WARNINGS,
  type WrittenCompilerOptions,
} from "./types.js";

export const BUILT_IN_RUNTIMES = ["marksweep", "incremental", "minimal", "stub"];

const ONE_PAGE = 65536;

function toList(value: string | string[]): string[] {
  const items = typeof value === "string" ? value.split(",") : value;
  return items.map((item) => item.trim()).filter(Boolean);
}

function levelsOf(optimize: boolean | string | undefined): CompilerOptions {
  if (optimize === undefined) return {};
  if (optimize === false) return { optimizeLevel: 0, shrinkLevel: 0 };
  const level = optimize === true ? "" : optimize;
  const shrinkLevel = level.endsWith("z") ? 2 : level.endsWith("s") ? 1 : 0;
  return { optimizeLevel: Number(/\d/.exec(level)?.[0] ?? (shrinkLevel ? 0 : 3)), shrinkLevel };
}

/**
 * Extracts the compiler options from `written`, and converts aliases and alternative forms to one
 * form. Paths are resolved from `folder`.
 */
export function normalizeOptions(written: WrittenCompilerOptions, folder: string): CompilerOptions {
  const given = Object.entries(written).filter(
    ([name, value]) => Object.hasOwn(compilerProperties, name) && value !== undefined,
  );
  const {
    optimize,
    explicitStart,
    exportStart = explicitStart,
    coverage,
    validate,
    measure,
    lowMemoryLimit,
    disableWarning,
    ...rest
  } = Object.fromEntries(given) as WrittenCompilerOptions;
  delete rest.bind;
  const options = { ...levelsOf(optimize), ...rest } as CompilerOptions;

  if (coverage !== undefined) options.converge ??= coverage;
  if (validate !== undefined) options.noValidate ??= !validate;
  if (measure !== undefined) options.stats ??= Boolean(measure);
  if (exportStart !== undefined) {
    options.exportStart = exportStart === true || exportStart === "" ? "_start" : exportStart;
  }
  if (lowMemoryLimit !== undefined) {
    options.lowMemoryLimit = lowMemoryLimit === true ? ONE_PAGE : Number(lowMemoryLimit);
  }
  if (disableWarning !== undefined) {
    const listed =
      String(disableWarning).match(new RegExp(`\\d+|${WARNINGS.join("|")}`, "g")) ?? [];
    options.disableWarning =
      disableWarning === true || listed.map((each) => (/^\d/.test(each) ? Number(each) : each));
  }
  for (const name of LIST_OPTIONS) {
    if (rest[name] === undefined) continue;
    const items = toList(rest[name]);
    if (name === "transform")
      options.transform = items.map((request) => ({ request, from: folder }));
    else if (name === "lib" || name === "path")
      options[name] = items.map((item) => path.resolve(folder, item));
    else if (name === "enable" || name === "disable")
      options[name] = items.map((item) => (item === "mutable-global" ? "mutable-globals" : item));
    else options[name] = items;
  }
  if (rest.runtime && !BUILT_IN_RUNTIMES.includes(rest.runtime)) {
    options.runtime = path.resolve(folder, rest.runtime.replace(/(\.ts)?$/, ".ts"));
  }
  return options;
}
