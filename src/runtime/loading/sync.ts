import { decodeDataUrl } from "./inline.js";
import type { Connect, Imports, Instantiate } from "./load.js";

/** Makes the one `WebAssembly.Module` of an inlined binary, on first use. */
export function shareModule(url: string): () => WebAssembly.Module {
  let shared: WebAssembly.Module | undefined;
  return () => {
    try {
      return (shared ??= new WebAssembly.Module(decodeDataUrl(url)));
    } catch (cause) {
      throw Error(`Cannot compile here: ${cause}. Try a compiled source`, { cause });
    }
  };
}

function compileNow(source: unknown): WebAssembly.Module {
  if (source instanceof WebAssembly.Module) return source;
  if (typeof (source as BufferSource).byteLength === "number") {
    return new WebAssembly.Module(source as BufferSource);
  }
  throw new TypeError("With `sync`, `source` must be a WebAssembly.Module or bytes");
}

/** Makes the default export of a module built with `sync`. */
export function syncFactory<Exports>(
  getModule: () => WebAssembly.Module,
  connect: Connect<Exports>,
): (imports?: Imports, options?: { source?: WebAssembly.Module | BufferSource }) => Exports {
  return (imports, options) => {
    const module = options?.source ? compileNow(options.source) : getModule();
    const connection = connect(imports);
    return connection.finish(new WebAssembly.Instance(module, connection.imports), module);
  };
}

/**
 * Makes an asynchronous default export that does not wait for another task. Next.js refuses to
 * prerender a component that does. A `source` from the caller goes to `instantiate`.
 */
export function immediateFactory<Exports>(
  instantiateSync: (imports?: Imports) => Exports,
  instantiate: Instantiate<Exports>,
): Instantiate<Exports> {
  return async (imports, options) =>
    options?.source ? instantiate(imports, options) : instantiateSync(imports);
}
