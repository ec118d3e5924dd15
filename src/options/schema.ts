import type { Rule } from "./matches-rule.js";
import type {
  DeliveryOptions,
  LoaderOptions,
  WorkOptions,
  WrittenCompilerOptions,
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
    "A binary smaller than this many bytes is inlined; any other is emitted.",
    { type: "boolean" },
    { type: "number", minimum: 0 },
    { type: "string", pattern: "^(\\d+(\\.\\d+)?([eE]\\d+)?|Infinity|true|false)$" },
  ),
  name: either(
    "The emitted file's name: a template, or a function that gives one.",
    text,
    callback,
  ),
  regExp: either(
    "What [N] in the name matches on the file's path.",
    { instanceof: "RegExp" },
    text,
  ),
  context: { description: "What [path] in the name is relative to.", ...text },
  outputPath: either(
    "The folder to emit into, or a function that gives the path.",
    { type: "string" },
    callback,
  ),
  publicPath: either(
    "A prefix for the URL, or a function that gives the URL.",
    { type: "string" },
    callback,
  ),
  emitFile: flag("Whether to write the file that the URL points at."),
  sync: flag("Instantiate synchronously. The binary is always inlined."),
};

const work: Properties<WorkOptions> = {
  cache: either(
    "Whether to keep results on disk, or the folder for them.",
    { type: "boolean" },
    text,
  ),
  timeout: { description: "Milliseconds for one compile.", type: "number", exclusiveMinimum: 0 },
};

const warningCode = [
  { type: "integer", minimum: 0, maximum: 99999 },
  { type: "string", pattern: "^( *(AS|TS)?\\d+ *,?)+$" },
];

export const compilerProperties: Properties<WrittenCompilerOptions> = {
  optimize: either(
    "Optimize for speed, or at a level such as '3z'.",
    { type: "boolean" },
    { type: "string", pattern: "^(-?O|-)?[0-3]?[sz]?$" },
  ),
  optimizeLevel: count("How much to optimize for speed, 0 to 3.", 3),
  shrinkLevel: count("How much to optimize for size, 0 to 2.", 2),
  converge: flag("Optimize again until nothing improves."),
  noAssert: flag("Replace assertions by their value."),
  debug: flag("Keep function names in the binary."),
  uncheckedBehavior: {
    description: "When unchecked() applies.",
    enum: ["default", "never", "always"],
  },
  importMemory: flag("Import the memory as env.memory."),
  noExportMemory: flag("Leave the memory out of the exports."),
  initialMemory: count("Pages of memory to start with.", 65536),
  maximumMemory: count("The most pages that memory may grow to.", 65536),
  sharedMemory: flag("Make the memory shared. Needs maximumMemory and the threads feature."),
  zeroFilledMemory: flag("Assume that an imported memory starts out zeroed."),
  importTable: flag("Import the function table as env.table."),
  exportTable: flag("Export the function table."),
  exportStart: either(
    "Export the start function, as _start or by this name, for the caller to run.",
    { type: "boolean" },
    { type: "string" },
  ),
  runtime: { description: "incremental, minimal, stub, or the path of a custom runtime.", ...text },
  exportRuntime: flag("Export __new, __pin, __unpin, __collect and __rtti_base."),
  stackSize: count("Bytes of shadow stack."),
  enable: list("WebAssembly features to turn on."),
  disable: list("WebAssembly features to turn off."),
  use: list("Global aliases and constants, as name=value."),
  lowMemoryLimit: either(
    "Keep all memory below this many bytes.",
    { type: "boolean" },
    { type: "integer", minimum: 0, maximum: 2 ** 32 - 1 },
  ),
  memoryBase: count("The address where static data starts."),
  tableBase: count("The index where the table's functions start."),
  transform: list("Transforms to run, by path or package name."),
  trapMode: { description: "What operations that may trap do.", enum: ["allow", "clamp", "js"] },
  runPasses: list("More Binaryen passes to run."),
  noValidate: flag("Skip Binaryen's validation."),
  noUnsafe: flag("Forbid unsafe features in user code."),
  disableWarning: either(
    "Warning codes to hide, or true for all.",
    { type: "boolean" },
    ...warningCode,
    { type: "array", items: { anyOf: warningCode } },
  ),
  pedantic: flag("Report asc's pedantic hints, as warnings."),
  stats: flag("Log asc's timings."),
  lib: list("Folders or files whose exports become globals."),
  path: list("More folders to look for packages in."),
  bind: flag("Has no effect: values are always converted."),
  explicitStart: flag("The same as exportStart."),
  coverage: flag("The same as converge."),
  validate: flag("The opposite of noValidate."),
  measure: either("The same as stats.", { type: "boolean" }, { enum: [0, 1] }),
};

const loaderProperties: Properties<LoaderOptions> = {
  ...delivery,
  raw: flag("Return the binary itself, for another loader."),
  exportType: {
    description: "Export a factory, or one instance's exports by name.",
    enum: ["factory", "named"],
  },
  fallback: flag("Also build a JavaScript version, for where WebAssembly is missing."),
  stripDecorators: either(
    "Remove all parameter decorators, none, or those named.",
    { type: "boolean" },
    { type: "array", items: text },
  ),
  extraOptimizations: flag("Run the loader's own optimizations as well as asc's."),
  declaration: flag("Write x.wasm.d.ts beside x.ts."),
  sourceMap: either(
    "Overrides devtool. A string is the map's URL.",
    { type: "boolean" },
    { type: "string" },
  ),
  ...work,
  config: either("The asconfig.json to read in place of the nearest, or false for none.", text, {
    enum: [false],
  }),
  target: { description: "The target to take from asconfig.json.", ...text },
  ...compilerProperties,
};

/** Describes the valid values of the options whose rule is a regular expression. */
export const EXPECTED_VALUES: Partial<Record<string, string>> = {
  limit: 'a number of bytes such as 8096 or "8096", true or false',
  optimize:
    'true, false, or a level from 0 to 3 with "s" or "z" for size, such as "3", "3z" or "-O3z"',
  disableWarning: 'true, a code such as 235 or "AS235", or a list of codes',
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
