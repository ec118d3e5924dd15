// What crosses between the loader and the compiler's thread, and sits in the cache. Every path is
// relative to webpack's context and has forward slashes, so that the same job fits any checkout.
import type { Boundary } from "./boundary.js";
import type { CompilerOptions } from "../options/types.js";

export interface CompileJob {
  kind: "compile";
  entry: string;
  source: string;
  options: Omit<CompilerOptions, "transform">;
  /** `digest` stands for the transform's code, so that editing it changes the job. */
  transforms: { name: string; file: string; digest: string }[];
  stripDecorators: boolean | string[];
  sourceMap: boolean;
  /** Whether to add what the bindings need, and describe the boundary. */
  describe: boolean;
  keep?: string[];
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

export type Job = CompileJob | TrimJob | TranslateJob;

export function runsTransforms(job: Job): boolean {
  return job.kind === "compile" && job.transforms.length > 0;
}

export interface Compiled {
  binary: Uint8Array;
  sourceMap?: string;
  boundary?: Boundary;
}

export interface Outputs {
  compile: Compiled;
  trim: { binary: Uint8Array };
  /** The source of an object, as `runtime/loading/translated.ts` takes it. */
  translate: { code: string };
}

export interface Diagnostic {
  severity: "error" | "warning" | "log";
  text: string;
}

/** `output` is absent exactly if there is an error among the diagnostics. */
export interface Outcome<Output = Outputs[Job["kind"]]> {
  diagnostics: Diagnostic[];
  output?: Output;
}

export function failure(text: string): Outcome {
  return { diagnostics: [{ severity: "error", text }] };
}

/** All that a compile may ask of the world outside. `null` is "no such file". */
export interface Host {
  read(file: string): Promise<string | null>;
  list(folder: string): Promise<string[] | null>;
  resolve(request: string, folder: string): Promise<string | null>;
}

export type Question = [method: keyof Host, first: string, second?: string];

export function ask(host: Host, [method, first, second = ""]: Question): Promise<unknown> {
  return host[method](first, second);
}

/** A host that passes every call to `answer`. */
export function hostOf(answer: (question: Question) => Promise<unknown>): Host {
  return {
    read: (file) => answer(["read", file]),
    list: (folder) => answer(["list", folder]),
    resolve: (request, folder) => answer(["resolve", request, folder]),
  } as Host;
}

export type ToThread =
  | { type: "job"; job: Job; root: string }
  | { type: "answer"; id: number; answer?: unknown; failure?: string };

export type FromThread =
  | { type: "ready" }
  | { type: "question"; id: number; question: Question }
  | { type: "stage"; stage: string }
  /** `spent`: the thread is not fit for another job. */
  | { type: "done"; outcome: Outcome; spent: boolean };
