/** Where a binary goes. Both loaders take these. */
export interface DeliveryOptions {
  /**
   * A binary smaller than this number of bytes is inlined in the JavaScript, and any other is
   * emitted as a file.
   * @default 8096
   */
  limit?: number | boolean | string;
  /**
   * The name of the emitted file, as a template or as a function that returns one.
   * @default "[name].[contenthash].wasm"
   */
  name?: string | ((resourcePath: string, resourceQuery: string) => string);
  /** A regular expression for the source's path, whose groups `name` can use as `[1]`, `[2]` and so on. */
  regExp?: RegExp | string;
  /**
   * The folder that `[path]` in `name` is relative to.
   * @default webpack's `context`
   */
  context?: string;
  /** The folder for the emitted file, inside the bundler's output folder. */
  outputPath?: string | ((name: string, resourcePath: string, context: string) => string);
  /**
   * The start of the emitted file's URL, before its name.
   * @default webpack's, at run time
   */
  publicPath?: string | ((name: string, resourcePath: string, context: string) => string);
  /**
   * Whether to write the file that the URL points to.
   * @default true
   */
  emitFile?: boolean;
  /**
   * Makes `instantiate()` return the exports directly instead of a promise.
   * @default false
   */
  sync?: boolean;
}

/** How work is handed to the compiler's thread. Both loaders take these. */
export interface WorkOptions {
  /**
   * Whether to keep compiled results on the disk, or the folder to keep them in.
   * @default `true`, but `false` with a transform
   */
  cache?: boolean | string;
  /**
   * The number of milliseconds after which a compile is stopped.
   * @default 300000
   */
  timeout?: number;
}

/** The options that go to asc as they are. */
export interface ScalarCompilerOptions {
  /**
   * How much to optimize for speed, from 0 to 3.
   * @default depends on the mode
   */
  optimizeLevel?: number;
  /**
   * How much to optimize for size, from 0 to 2.
   * @default depends on the mode
   */
  shrinkLevel?: number;
  /**
   * Optimizes repeatedly until the binary stops getting smaller.
   * @default false
   */
  converge?: boolean;
  /**
   * Removes assertions, so that `assert(x)` only returns `x`.
   * @default depends on the mode
   */
  noAssert?: boolean;
  /**
   * Keeps the names of functions in the binary.
   * @default depends on the mode
   */
  debug?: boolean;
  /**
   * Whether bounds checks are skipped only inside `unchecked()`, never, or always.
   * @default "default"
   */
  uncheckedBehavior?: "default" | "never" | "always";
  /**
   * Imports the memory as `env.memory` instead of creating it.
   * @default false
   */
  importMemory?: boolean;
  /**
   * Leaves `memory` out of the exports.
   * @default false
   */
  noExportMemory?: boolean;
  /**
   * The size of the memory at the start, in pages of 64 KiB.
   * @default what the data needs
   */
  initialMemory?: number;
  /**
   * The largest size that the memory can grow to, in pages of 64 KiB.
   * @default no limit
   */
  maximumMemory?: number;
  /**
   * Lets threads share the memory, which also needs `maximumMemory` and the feature `threads`.
   * @default false
   */
  sharedMemory?: boolean;
  /**
   * Assumes that an imported memory contains only zeros at the start.
   * @default false
   */
  zeroFilledMemory?: boolean;
  /**
   * Imports the function table as `env.table` instead of creating it.
   * @default false
   */
  importTable?: boolean;
  /**
   * Exports the function table as `table`.
   * @default false
   */
  exportTable?: boolean;
  /**
   * The memory manager: `"marksweep"`, `"incremental"`, `"minimal"`, `"stub"`, or the path of your own.
   * @default "marksweep"
   */
  runtime?: string;
  /**
   * Exports `__new`, `__pin`, `__unpin`, `__collect` and `__rtti_base`.
   * @default `true` if objects are passed
   */
  exportRuntime?: boolean;
  /**
   * The size in bytes of the stack on which running functions keep their objects.
   * @default 32768
   */
  stackSize?: number;
  /**
   * The address at which the static data starts.
   * @default chosen by asc
   */
  memoryBase?: number;
  /**
   * The index in the table at which the module's functions start.
   * @default 1
   */
  tableBase?: number;
  /**
   * Whether an operation such as a division by zero traps, clamps its result, or acts as in
   * JavaScript.
   * @default "allow"
   */
  trapMode?: "allow" | "clamp" | "js";
  /**
   * Skips Binaryen's check that the binary is valid.
   * @default false
   */
  noValidate?: boolean;
  /**
   * Forbids unsafe features, such as `load` and `store`, in your own code.
   * @default false
   */
  noUnsafe?: boolean;
  /**
   * Reports asc's pedantic hints as warnings.
   * @default false
   */
  pedantic?: boolean;
  /**
   * Writes asc's timings to the bundler's log.
   * @default false
   */
  stats?: boolean;
}

export const LIST_OPTIONS = [
  "enable",
  "disable",
  "use",
  "runPasses",
  "lib",
  "path",
  "transform",
] as const;

type ListOption = (typeof LIST_OPTIONS)[number];

/** Compiler options as people write them, in a rule or in asconfig.json. */
export interface WrittenCompilerOptions extends ScalarCompilerOptions {
  /** The WebAssembly features to turn on. */
  enable?: string | string[];
  /** The WebAssembly features to turn off. */
  disable?: string | string[];
  /** Global aliases and constants, each in the form `name=value`. */
  use?: string | string[];
  /** More Binaryen passes to run after optimizing. */
  runPasses?: string | string[];
  /** Folders or files whose exports are available everywhere without an import. */
  lib?: string | string[];
  /** More folders in which to look for packages. */
  path?: string | string[];
  /** The compiler plugins to run, by path or package name. */
  transform?: string | string[];
  /** Sets `optimizeLevel` and `shrinkLevel` together, like asc's `-O` flag. */
  optimize?: boolean | string;
  /**
   * Exports the top-level code as a function, named `_start` or as given, which you must then call
   * yourself.
   * @default false
   */
  exportStart?: boolean | string;
  /**
   * Keeps all memory below this number of bytes, or within one page if `true`.
   * @default no limit
   */
  lowMemoryLimit?: boolean | number;
  /**
   * The codes or names of the warnings to hide, or `true` to hide all.
   * @default false
   */
  disableWarning?: boolean | number | string | (number | string)[];
  /** An older option that has no effect, because values are always converted. */
  bind?: boolean;
  /** An older name for `exportStart`. */
  explicitStart?: boolean;
  /** An older name for `converge`, which has nothing to do with test coverage. */
  coverage?: boolean;
  /** An older option that means the opposite of `noValidate`. */
  validate?: boolean;
  /** An older name for `stats`. */
  measure?: boolean | number;
}

/** The names of our warnings about code that means something else in TypeScript. */
export const WARNINGS = [
  "narrow-arithmetic",
  "integer-division",
  "signed-shift",
  "float-to-string",
  "untyped-array",
] as const;

/** Compiler options after `normalizeOptions`. Paths are absolute, except those of transforms. */
export interface CompilerOptions
  extends ScalarCompilerOptions, Partial<Record<Exclude<ListOption, "transform">, string[]>> {
  exportStart?: string | false;
  lowMemoryLimit?: number;
  /** `true` is every warning. */
  disableWarning?: (number | string)[] | true;
  transform?: { request: string; from: string }[];
}

export interface LoaderOptions extends DeliveryOptions, WorkOptions, WrittenCompilerOptions {
  /**
   * Returns only the WebAssembly binary, without JavaScript, for another loader to use.
   * @default false
   */
  raw?: boolean;
  /**
   * Whether the import gives a function that creates an instance, or the exports of one shared
   * instance.
   * @default "factory"
   */
  exportType?: "factory" | "named";
  /**
   * Also builds a JavaScript version of the module, for engines without WebAssembly.
   * @default false
   */
  fallback?: boolean;
  /**
   * Removes all parameter decorators, none of them, or only those in the list.
   * @default true
   */
  stripDecorators?: boolean | string[];
  /**
   * Runs the loader's own optimizations in addition to asc's.
   * @default true
   */
  extraOptimizations?: boolean;
  /**
   * Writes the TypeScript types of `x.ts` to `x.wasm.d.ts` in the same folder.
   * @default false
   */
  declaration?: boolean;
  /**
   * Whether to create a source map for the binary, or the URL at which an emitted binary looks for
   * its map.
   * @default follows `devtool`
   */
  sourceMap?: boolean | string;
  /**
   * The path of the asconfig.json to read, or `false` to read none.
   * @default the nearest asconfig.json
   */
  config?: string | false;
  /**
   * The name of the target to use from asconfig.json.
   * @default `"debug"` in development, else `"release"`
   */
  target?: string;
}

export type WasmLoaderOptions = DeliveryOptions & WorkOptions;
