// Jobs and their results, which pass between threads and are stored in the cache. Every path is
// relative to the project's root and has forward slashes, so that a job is the same in every
// checkout.
import type { CompilerOptions } from "../options/types.js";
import type { Boundary } from "./boundary.js";
import type { Coverage, FileOutline } from "./coverage.js";
import type { StackTable } from "./stack-table.js";

export interface CompileJob {
  /** "bare" returns the binary as asc makes it. "compile" adds what the bindings need, and describes it. */
  kind: "compile" | "bare";
  entry: string;
  source: string;
  options: Omit<CompilerOptions, "transform">;
  transforms: { name: string; file: string }[];
  stripDecorators: boolean | string[];
  extraOptimizations: boolean;
  /** Whether `shrinkLevel` comes from the mode's defaults, and not from the user. */
  defaultShrinkLevel: boolean;
  sourceMap: boolean;
  /** Whether to return the table for stack traces. */
  stackTraces?: boolean;
  /** Whether to add coverage counters. */
  coverage?: boolean;
  keep?: string[];
  /** The code for the bindings that an earlier attempt could not compile, with each reason. */
  omit?: Record<string, string>;
  /** Set once an attempt has found that a transform adds calls that can run the collector. */
  keepsAllSlots?: boolean;
  /** For work on the compiler: runs only these passes, or validates and prints the code after each. */
  passes?: { only?: string[]; prints: boolean };
}

/** Removes the exports that are not listed from a finished binary, and the code left dead. */
export interface TrimJob {
  kind: "trim";
  binary: Uint8Array;
  keep: string[];
}

/** Translates a finished binary to JavaScript. */
export interface TranslateJob {
  kind: "translate";
  binary: Uint8Array;
}

/** Lists what there is to cover in a source that no test has loaded. */
export interface OutlineJob {
  kind: "outline";
  entry: string;
  source: string;
}

export type Job = CompileJob | TrimJob | TranslateJob | OutlineJob;

export function runsTransforms(job: Job): job is CompileJob {
  return "transforms" in job && job.transforms.length > 0;
}

/** The runtime that asc is told to use. Our collector takes the place of its incremental one. */
export function ascRuntimeOf({ options: { runtime } }: CompileJob): string {
  return runtime === undefined || runtime === "marksweep" ? "incremental" : runtime;
}

export interface Compiled {
  binary: Uint8Array;
  sourceMap?: string;
}

export interface Outputs {
  compile: Compiled & { boundary: Boundary; stackTable?: StackTable; coverage?: Coverage };
  bare: Compiled;
  trim: { binary: Uint8Array };
  /** The source of an object, as `runtime/loading/translated.ts` takes it. */
  translate: { code: string };
  /** Empty if a comment excludes the file. */
  outline: { files: FileOutline[] };
}

export interface Diagnostic {
  severity: "error" | "warning" | "log";
  text: string;
}

/** `output` is absent exactly if there is an error among the diagnostics. */
export interface Outcome<Output = Outputs[Job["kind"]]> {
  diagnostics: Diagnostic[];
  output?: Output;
  /** For the debug log: which collector the module got, and why. */
  note?: string;
  /** The job has to run again, with these changes. */
  retry?: Partial<Pick<CompileJob, "omit" | "keepsAllSlots" | "defaultShrinkLevel">>;
  /** The files that transforms have written, if any. */
  written?: [file: string, content: Uint8Array][];
  /** A transform's files changed during the compile, so this result must not be cached. */
  inputsChanged?: boolean;
}

export function failure(text: string): Outcome {
  return { diagnostics: [{ severity: "error", text }] };
}
