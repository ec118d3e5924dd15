// What the core needs from a bundler or test runner. An integration implements `BuildContext` and
// `Output`.
import type { Loading } from "../bindings/js/loading.js";
import type { Syntax } from "../bindings/js/module-writer.js";
import type { DeliveryOptions } from "../options/types.js";
import type { FileOutline } from "../protocol/coverage.js";
import type { Compiled, Diagnostic } from "../protocol/job.js";

/** How to resolve a request, in the terms of enhanced-resolve, which webpack and Rspack share. */
export interface ResolveRules {
  conditionNames: string[];
  exportsFields: string[];
  mainFields: string[];
  mainFiles: string[];
  extensions: string[];
  symlinks?: false;
}

export type Dependency = "file" | "missing" | "folder";

/** One run of the bundler, with all its rebuilds. Used as a cache key. */
export interface Session {
  /** Whether an edit will trigger another build. */
  isWatching(): boolean;
}

/**
 * One build of one module: its input, the file system, and where to report. All paths are absolute.
 */
export interface BuildContext {
  root: string;
  file: string;
  /** The import's query with its `?`, or an empty string. */
  query: string;
  mode: string | undefined;
  session: Session;

  /** Both reject with the file system's own error. */
  readFile(file: string): Promise<Buffer>;
  readFolder(folder: string): Promise<string[]>;
  /**
   * Resolves a request with the user's aliases, and adds every path that it tries as a dependency.
   * Returns null if nothing is found, and rejects on any other error.
   */
  resolve(rules: ResolveRules, request: string, folder: string): Promise<string | null>;

  /** Triggers a rebuild when a file changes or appears, or when a folder's contents change. */
  addDependency(kind: Dependency, path: string): void;
  /**
   * Keeps the result out of the bundler's caches, because it depends on more than its listed
   * dependencies.
   */
  markUncacheable(): void;
  /** Called for each file that the build has written. */
  onFileWritten?(file: string): void;
  report(diagnostic: Diagnostic): void;
  /** Shows what a slow compile is doing, where the integration can print during a build. */
  onProgress?(text: string): void;
}

export type Delivery = DeliveryOptions & { sourceMap?: boolean | string };

/** Where a module's code and its binary go. */
export interface Output {
  /** In CommonJS, named exports are instantiated synchronously. */
  syntax: Syntax;
  /** So they are if this is false, for an ES module that the bundler turns into another format. */
  hasTopLevelAwait?: boolean;
  /** Whether a top-level `await` stays in the bundle, where a browser runs it. */
  keepsAwait?: boolean;
  /** Whether the bundler links the bare binary itself. */
  linksBinary: boolean;
  /** Whether a test runner runs the module. It then has stack traces in every mode. */
  isTest?: boolean;
  /**
   * Whether the code runs on this machine, and is not stored in a bundle. Its stack traces then have
   * absolute paths.
   */
  runsInPlace?: boolean;
  /**
   * Set if the test runner collects coverage, in the global `variable`. `pathOf` gives the runner's
   * form of an absolute path. `onFiles` gets the files that have counters, so that the integration can
   * register those that the user wants.
   */
  coverage?: {
    variable: string;
    pathOf?(file: string): string;
    onFiles(files: FileOutline[]): void;
  };
  wantsSourceMap(option: boolean | string | undefined): boolean;
  /** Inlines or emits a binary, and says how the generated code finds it. */
  deliver(compiled: Compiled, options: Delivery, sync: boolean): Loading;
  /** How the generated code imports a file. */
  requestFor(file: string): string;
  /**
   * How the generated code imports its own module with another query. Without this, the fallback is
   * bundled and not a separate chunk.
   */
  requestForSelf?(query: string): string;
}
