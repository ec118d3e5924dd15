// The part of Rollup's plugin interface that we use. Rolldown has the same, and a user has only one
// of the two installed, so neither's own types can be imported.

import type { External } from "./external.js";

export interface PluginContext {
  meta: { watchMode: boolean };
  resolve(
    request: string,
    importer: string | undefined,
    options: { skipSelf: true },
  ): Promise<{ id: string; external?: unknown } | null>;
  load(module: { id: string }): Promise<unknown>;
  emitFile(asset: { type: "asset"; name: string; source: Uint8Array }): string;
  addWatchFile(file: string): void;
  warn(text: string): void;
  info(text: string): void;
}

export interface InputOptions {
  cwd?: string;
  platform?: string;
  external?: External;
  plugins?: unknown;
  /** Present if the build is run from a configuration file. */
  output?: { format?: string } | { format?: string }[];
}
