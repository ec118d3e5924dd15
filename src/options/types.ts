/** Where a binary goes. Both loaders take these. */
export interface DeliveryOptions {
  limit?: number | boolean | string;
  name?: string | ((resourcePath: string, resourceQuery: string) => string);
  regExp?: RegExp | string;
  context?: string;
  outputPath?: string | ((name: string, resourcePath: string, context: string) => string);
  publicPath?: string | ((name: string, resourcePath: string, context: string) => string);
  emitFile?: boolean;
  sync?: boolean;
}

/** How work is handed to the compiler's thread. Both loaders take these. */
export interface WorkOptions {
  cache?: boolean | string;
  timeout?: number;
}

/** The options that go to asc as they are. */
export interface ScalarCompilerOptions {
  optimizeLevel?: number;
  shrinkLevel?: number;
  converge?: boolean;
  noAssert?: boolean;
  debug?: boolean;
  uncheckedBehavior?: "default" | "never" | "always";
  importMemory?: boolean;
  noExportMemory?: boolean;
  initialMemory?: number;
  maximumMemory?: number;
  sharedMemory?: boolean;
  zeroFilledMemory?: boolean;
  importTable?: boolean;
  exportTable?: boolean;
  runtime?: string;
  exportRuntime?: boolean;
  stackSize?: number;
  memoryBase?: number;
  tableBase?: number;
  trapMode?: "allow" | "clamp" | "js";
  noValidate?: boolean;
  noUnsafe?: boolean;
  pedantic?: boolean;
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
export interface WrittenCompilerOptions
  extends ScalarCompilerOptions, Partial<Record<ListOption, string | string[]>> {
  optimize?: boolean | string;
  exportStart?: boolean | string;
  lowMemoryLimit?: boolean | number;
  disableWarning?: boolean | number | string | (number | string)[];
  bind?: boolean;
  explicitStart?: boolean;
  coverage?: boolean;
  validate?: boolean;
  measure?: boolean | number;
}

/** Compiler options after `normalizeOptions`. Paths are absolute, except those of transforms. */
export interface CompilerOptions
  extends ScalarCompilerOptions, Partial<Record<Exclude<ListOption, "transform">, string[]>> {
  exportStart?: string | false;
  lowMemoryLimit?: number;
  /** `true` is every warning. */
  disableWarning?: number[] | true;
  transform?: { request: string; from: string }[];
}

export interface LoaderOptions extends DeliveryOptions, WorkOptions, WrittenCompilerOptions {
  raw?: boolean;
  exportType?: "factory" | "named";
  fallback?: boolean;
  stripDecorators?: boolean | string[];
  extraOptimizations?: boolean;
  declaration?: boolean;
  sourceMap?: boolean | string;
  config?: string | false;
  target?: string;
}

export type WasmLoaderOptions = DeliveryOptions & WorkOptions;
