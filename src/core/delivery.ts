// The rules for inlining a binary, which all integrations share.
import path from "node:path";
import { withSourceMapUrl } from "../binary/writing.js";
import { UserError } from "../common/errors.js";
import type { Compiled } from "../protocol/job.js";
import type { BuildContext, Delivery } from "./build-context.js";
import { relativeName } from "./files.js";

const DEFAULT_LIMIT = 8096;
/** Chromium compiles no larger binary synchronously on its main thread. */
export const MAX_SYNC_BYTES = 8 * 1024 * 1024;

/** Whether a binary is to be inlined. `inPage`: the code may run on a browser's main thread. */
export function wantsInline(
  context: BuildContext,
  { length }: Uint8Array,
  { limit = DEFAULT_LIMIT }: Delivery,
  { sync, inPage }: { sync: boolean; inPage: boolean },
): boolean {
  if (sync && inPage && length > MAX_SYNC_BYTES) {
    throw new UserError(
      `${relativeName(context, context.file)} gives ${length} bytes, but Chromium compiles at most 8 MiB synchronously on its main ` +
        'thread. Drop "sync" and await the module, or build it for the "webworker" target.',
    );
  }
  return sync || String(limit) === "true" || length < Number(limit);
}

/** A file name for a source's binary that needs no escaping in a URL. */
export function binaryName({ file }: BuildContext, suffix = ""): string {
  return `${path.parse(file).name.replace(/[^\w.-]/g, "_")}${suffix}.wasm`;
}

/** The warning for a library in a format that cannot carry a file into the next build. */
export function leftBehindWarning(source: string, format: string): string {
  return (
    `${source} is emitted as a file, which a bundler that consumes this "${format}" library ` +
    'would leave behind. Set "limit: true" to inline it, or any other "limit" to accept that.'
  );
}

/**
 * Removes `sourceRoot` from asc's map, because its paths are already relative to the project's
 * root.
 */
export function finishSourceMap(map: string, withSources = true): Buffer {
  const { sourcesContent, ...rest } = JSON.parse(map) as Record<string, unknown>;
  delete rest.sourceRoot;
  return Buffer.from(JSON.stringify(withSources ? { ...rest, sourcesContent } : rest));
}

/** The binary with its map inside, unless that would keep it from compiling synchronously. */
export function withEmbeddedMap(
  { binary, sourceMap }: Compiled,
  sync: boolean,
  withSources?: boolean,
): Uint8Array {
  if (sourceMap === undefined) return binary;
  const map = finishSourceMap(sourceMap, withSources).toString("base64");
  const bytes = withSourceMapUrl(binary, `data:application/json;base64,${map}`);
  return sync && bytes.length > MAX_SYNC_BYTES ? binary : bytes;
}
