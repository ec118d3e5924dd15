// Module hooks for the compiler's thread, where Node has no `registerHooks`. Node runs them on a
// separate thread, where they see every `import`, but no `require`.
import type { LoadHook, ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";

/** A module whose source is taken from here and not from the disk. */
export interface Replacement {
  url: string;
  source: string;
}

export interface HookData {
  port: MessagePort;
  replaced?: Replacement;
}

/** One `import`. `url` is absent if it failed. */
export interface Imported {
  specifier: string;
  parentURL?: string;
  url?: string;
}

/** A module that is imported with this query, and all that it imports, are resolved again. */
export const TRACE_QUERY = "?asc-loader-trace";

let data: HookData;

export function initialize(given: HookData): void {
  data = given;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const { parentURL } = context;
  const imported: Imported = { specifier, parentURL };
  try {
    const resolved = await next(specifier, context);
    const url = (imported.url = resolved.url);
    const isTraced =
      parentURL?.endsWith(TRACE_QUERY) && url.startsWith("file:") && !isCompiler(url);
    return isTraced ? { ...resolved, url: url.replace(/\?.*|$/, TRACE_QUERY) } : resolved;
  } finally {
    data.port.postMessage(imported);
  }
};

function isCompiler(url: string): boolean {
  return /\/node_modules\/(assemblyscript|binaryen)\//.test(url);
}

export const load: LoadHook = (url, context, next) =>
  url === data.replaced?.url
    ? { format: "module", source: data.replaced.source, shortCircuit: true }
    : next(url, context);
