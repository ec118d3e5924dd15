// All that the core asks of whatever it runs under. A new host implements these two, and no more.
import type { Loading } from "../bindings/js/loading.js";
import type { Syntax } from "../bindings/js/module-writer.js";
import type { DeliveryOptions } from "../options/types.js";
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

/** What lasts from one build of a module to the next. Its identity is what counts. */
export interface Session {
  /** Whether an edit will bring another build. */
  isWatching(): boolean;
}

/** The surroundings of one build of one module. All paths are absolute. */
export interface BuildContext {
  root: string;
  file: string;
  /** The import's query, with its `?`, or nothing. */
  query: string;
  mode: string | undefined;
  session: Session;

  /** Both reject with the file system's own error. */
  readFile(file: string): Promise<Buffer>;
  readFolder(folder: string): Promise<string[]>;
  /** Follows the user's aliases, and depends on every place that it looks at. */
  resolve(rules: ResolveRules, request: string, folder: string): Promise<string | null>;

  /** Has the module built again when a file changes or appears, or a folder's list does. */
  addDependency(kind: Dependency, path: string): void;
  /** Keeps the result out of the host's own caches, as its dependencies do not tell all. */
  markUncacheable(): void;
  /** Is told of a file that the build has written. */
  onFileWritten?(file: string): void;
  report(diagnostic: Diagnostic): void;
  /** Is told what a slow compile is doing, if it can show that as it happens. */
  onProgress?(text: string): void;
}

export type Delivery = DeliveryOptions & { sourceMap?: boolean | string };

/** Where a module's code and its binary go. */
export interface Output {
  /** In CommonJS, named exports are instantiated synchronously. */
  syntax: Syntax;
  /** The host links the bare binary itself. */
  linksBinary: boolean;
  wantsSourceMap(option: boolean | string | undefined): boolean;
  /** Inlines or emits a binary, and says how the generated code finds it. */
  deliver(compiled: Compiled, options: Delivery, sync: boolean): Loading;
  /** How the generated code imports a file. */
  requestFor(file: string): string;
  /** How it imports its own module again with another query. Without this, a fallback is no chunk. */
  requestForSelf?(query: string): string;
}
