// Node runs this on a thread of its own, where it sees each `import` of the compiler's thread.
import type { ResolveHook } from "node:module";
import type { MessagePort } from "node:worker_threads";

/** One `import`. `url` is absent if it failed. */
export interface Imported {
  specifier: string;
  parentURL?: string;
  url?: string;
}

let port: MessagePort;

export function initialize(data: { port: MessagePort }): void {
  ({ port } = data);
}

export const resolve: ResolveHook = async (specifier, context, next) => {
  const imported: Imported = { specifier, parentURL: context.parentURL };
  try {
    const resolved = await next(specifier, context);
    imported.url = resolved.url;
    return resolved;
  } finally {
    port.postMessage(imported);
  }
};
