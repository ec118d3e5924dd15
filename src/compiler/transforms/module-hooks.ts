// Module hooks for the compiler's thread. Node runs them on a separate thread, where they see every
// `import`.
import type { LoadHook, ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";

export interface HookData {
  port: MessagePort;
  /**
   * A counter that is added to the URLs of a transform's modules, so that they load again. 0 adds
   * nothing.
   */
  generation: Int32Array;
  /** The URLs of the folders whose modules are loaded only once: the compiler's and ours. */
  permanentFolders: string[];
  /** A module whose source is taken from here and not from the disk. */
  replaced?: { url: string; source: string };
}

/** One `import`. `url` is absent if it failed. */
export interface Imported {
  specifier: string;
  parentURL?: string;
  url?: string;
}

let data: HookData;

export function initialize(given: HookData): void {
  data = given;
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const imported: Imported = { specifier, parentURL: context.parentURL };
  try {
    const resolved = await next(specifier, context);
    const { url } = resolved;
    imported.url = url;
    const generation = Atomics.load(data.generation, 0);
    if (
      !generation ||
      !url.startsWith("file:") ||
      data.permanentFolders.some((folder) => url.startsWith(folder))
    )
      return resolved;
    // Node cannot unload a module, but under another URL it is another module.
    const fresh = new URL(url);
    fresh.searchParams.set("generation", String(generation));
    return { ...resolved, url: fresh.href };
  } finally {
    data.port.postMessage(imported);
  }
};

export const load: LoadHook = (url, context, next) =>
  url === data.replaced?.url
    ? { format: "module", source: data.replaced.source, shortCircuit: true }
    : next(url, context);
