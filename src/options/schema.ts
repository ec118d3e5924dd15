import type { Rule } from "./matches-rule.js";
import {
  type DeliveryOptions,
  type LoaderOptions,
  WARNINGS,
  type WorkOptions,
  type WrittenCompilerOptions,
} from "./types.js";

type Property = Rule & { description: string };
/** Makes the compiler complain when an option is in the types but not the schema, or the reverse. */
type Properties<Options> = Record<keyof Options, Property>;

const text = { type: "string", minLength: 1 };
const callback = { instanceof: "Function" };
const flag = (description: string): Property => ({ description, type: "boolean" });
const count = (description: string, maximum = 2 ** 32 - 1): Property => ({
  description,
  type: "integer",
  minimum: 0,
  maximum,
});
const either = (description: string, ...anyOf: Rule[]): Property => ({ description, anyOf });
const list = (description: string): Property =>
  either(description, { type: "array", items: text }, { type: "string" });

const delivery: Properties<DeliveryOptions> = {
  limit: either(
    "A binary smaller than this number of bytes is inlined in the JavaScript, and any other is emitted as a file.",
    { type: "boolean" },
    { type: "number", minimum: 0 },
    { type: "string", pattern: "^(\\d+(\\.\\d+)?([eE]\\d+)?|Infinity|true|false)$" },
  ),
  name: either(
    "The name of the emitted file, as a template or as a function that returns one.",
    text,
    callback,
  ),
  regExp: either(
    "A regular expression for the source's path, whose groups `name` can use as `[1]`, `[2]` and so on.",
    { instanceof: "RegExp" },
    text,
  ),
  context: { description: "The folder that `[path]` in `name` is relative to.", ...text },
  outputPath: either(
    "The folder for the emitted file, inside the bundler's output folder.",
    { type: "string" },
    callback,
  ),
  publicPath: either(
    "The start of the emitted file's URL, before its name.",
    { type: "string" },
    callback,
  ),
  emitFile: flag("Whether to write the file that the URL points to."),
  sync: flag("Makes `instantiate()` return the exports directly instead of a promise."),
};

const work: Properties<WorkOptions> = {
  cache: either(
    "Whether to keep compiled results on the disk, or the folder to keep them in.",
    { type: "boolean" },
    text,
  ),
  timeout: {
    description: "The number of milliseconds after which a compile is stopped.",
    type: "number",
    exclusiveMinimum: 0,
  },
};

const warningCode = [
  { type: "integer", minimum: 0, maximum: 99999 },
  { type: "string", pattern: `^( *((AS|TS)?\\d+|${WARNINGS.join("|")}) *,?)+$` },
];

export const compilerProperties: Properties<WrittenCompilerOptions> = {
  optimize: either(
    "Sets `optimizeLevel` and `shrinkLevel` together, like asc's `-O` flag.",
    { type: "boolean" },
    { type: "string", pattern: "^(-?O|-)?[0-3]?[sz]?$" },
  ),
  optimizeLevel: count("How much to optimize for speed, from 0 to 3.", 3),
  shrinkLevel: count("How much to optimize for size, from 0 to 2.", 2),
  converge: flag("Optimizes repeatedly until the binary stops getting smaller."),
  noAssert: flag("Removes assertions, so that `assert(x)` only returns `x`."),
  debug: flag("Keeps the names of functions in the binary."),
  uncheckedBehavior: {
    description: "Whether bounds checks are skipped only inside `unchecked()`, never, or always.",
    enum: ["default", "never", "always"],
  },
  importMemory: flag("Imports the memory as `env.memory` instead of creating it."),
  noExportMemory: flag("Leaves `memory` out of the exports."),
  initialMemory: count("The size of the memory at the start, in pages of 64 KiB.", 65536),
  maximumMemory: count("The largest size that the memory can grow to, in pages of 64 KiB.", 65536),
  sharedMemory: flag(
    "Lets threads share the memory, which also needs `maximumMemory` and the feature `threads`.",
  ),
  zeroFilledMemory: flag("Assumes that an imported memory contains only zeros at the start."),
  importTable: flag("Imports the function table as `env.table` instead of creating it."),
  exportTable: flag("Exports the function table as `table`."),
  exportStart: either(
    "Exports the top-level code as a function, named `_start` or as given, which you must then call yourself.",
    { type: "boolean" },
    { type: "string" },
  ),
  runtime: {
    description:
      'The memory manager: `"marksweep"`, `"incremental"`, `"minimal"`, `"stub"`, or the path of your own.',
    ...text,
  },
  exportRuntime: flag("Exports `__new`, `__pin`, `__unpin`, `__collect` and `__rtti_base`."),
  stackSize: count("The size in bytes of the stack on which running functions keep their objects."),
  enable: list("The WebAssembly features to turn on."),
  disable: list("The WebAssembly features to turn off."),
  use: list("Global aliases and constants, each in the form `name=value`."),
  lowMemoryLimit: either(
    "Keeps all memory below this number of bytes, or within one page if `true`.",
    { type: "boolean" },
    { type: "integer", minimum: 0, maximum: 2 ** 32 - 1 },
  ),
  memoryBase: count("The address at which the static data starts."),
  tableBase: count("The index in the table at which the module's functions start."),
  transform: list("The compiler plugins to run, by path or package name."),
  trapMode: {
    description:
      "Whether an operation such as a division by zero traps, clamps its result, or acts as in JavaScript.",
    enum: ["allow", "clamp", "js"],
  },
  runPasses: list("More Binaryen passes to run after optimizing."),
  noValidate: flag("Skips Binaryen's check that the binary is valid."),
  noUnsafe: flag("Forbids unsafe features, such as `load` and `store`, in your own code."),
  disableWarning: either(
    "The codes or names of the warnings to hide, or `true` to hide all.",
    { type: "boolean" },
    ...warningCode,
    { type: "array", items: { anyOf: warningCode } },
  ),
  pedantic: flag("Reports asc's pedantic hints as warnings."),
  stats: flag("Writes asc's timings to the bundler's log."),
  lib: list("Folders or files whose exports are available everywhere without an import."),
  path: list("More folders in which to look for packages."),
  bind: flag("An older option that has no effect, because values are always converted."),
  explicitStart: flag("An older name for `exportStart`."),
  coverage: flag("An older name for `converge`, which has nothing to do with test coverage."),
  validate: flag("An older option that means the opposite of `noValidate`."),
  measure: either("An older name for `stats`.", { type: "boolean" }, { enum: [0, 1] }),
};

const loaderProperties: Properties<LoaderOptions> = {
  ...delivery,
  raw: flag("Returns only the WebAssembly binary, without JavaScript, for another loader to use."),
  exportType: {
    description:
      "Whether the import gives a function that creates an instance, or the exports of one shared instance.",
    enum: ["factory", "named"],
  },
  fallback: flag(
    "Also builds a JavaScript version of the module, for engines without WebAssembly.",
  ),
  stripDecorators: either(
    "Removes all parameter decorators, none of them, or only those in the list.",
    { type: "boolean" },
    { type: "array", items: text },
  ),
  extraOptimizations: flag("Runs the loader's own optimizations in addition to asc's."),
  declaration: flag("Writes the TypeScript types of `x.ts` to `x.wasm.d.ts` in the same folder."),
  sourceMap: either(
    "Whether to create a source map for the binary, or the URL at which an emitted binary looks for its map.",
    { type: "boolean" },
    { type: "string" },
  ),
  ...work,
  config: either("The path of the asconfig.json to read, or `false` to read none.", text, {
    enum: [false],
  }),
  target: { description: "The name of the target to use from asconfig.json.", ...text },
  ...compilerProperties,
};

/** Describes the valid values of the options whose rule is a regular expression. */
export const EXPECTED_VALUES: Partial<Record<string, string>> = {
  limit: 'a number of bytes such as 8096 or "8096", true or false',
  optimize:
    'true, false, or a level from 0 to 3 with "s" or "z" for size, such as "3", "3z" or "-O3z"',
  disableWarning: `true, a code such as 235 or "AS235", or a list of codes and names. The names are ${WARNINGS.join(", ")}`,
};

export interface Schema {
  type: "object";
  additionalProperties: false;
  properties: Record<string, Property>;
}

function closed(properties: Record<string, Property>): Schema {
  return { type: "object", additionalProperties: false, properties };
}

export const loaderSchema = closed(loaderProperties);
export const wasmLoaderSchema = closed({ ...delivery, ...work });
