/** Anything that can replace the bundled binary. */
export type Source = WebAssembly.Module | BufferSource | Response | URL | string;

/** Loads a URL. The implementation is chosen at build time, by the target. */
export type Open = (url: string | URL) => Source | PromiseLike<Source>;

/** The caller's import object. Its modules may be any kind of object. */
export type Imports = Record<string, object | undefined>;

/** Set when the glue is used by a compatibility runtime or by the fallback. */
export interface Mode {
  /** The caller's host functions take and return pointers. */
  pointers?: boolean;
  /** The instance is JavaScript, and has a memory and a table of its own. */
  translated?: boolean;
}

/** The generated code for one instance: what it imports, and what is made of its exports. */
export interface Connection<Exports> {
  imports?: WebAssembly.Imports;
  finish(instance: WebAssembly.Instance, module?: WebAssembly.Module): Exports;
}

export type Connect<Exports> = (imports?: Imports, mode?: Mode) => Connection<Exports>;

export type Instantiate<Exports> = (
  imports?: Imports,
  options?: { source?: Source | PromiseLike<Source> },
) => Promise<Exports>;

// Every emitted module ships this file, so it is written to minify well. It tells sources apart by
// their properties because an AudioWorklet has neither `URL` nor `Response`.
export const compileSource = async (
  pending: Source | PromiseLike<Source>,
  open: Open,
): Promise<WebAssembly.Module> => {
  let source = await pending;
  let where: string | URL | undefined;
  try {
    if (typeof source === "string" || (source as URL).href) {
      source = await open((where = source as string | URL));
    }
    const response = source as Response;
    if (response.headers) {
      where = `${response.url || where || "the response"} (status ${response.status})`;
      if (!response.ok) throw Error(response.statusText);
      // Streaming refuses every other type, even this one with a parameter.
      if (response.headers.get("content-type") === "application/wasm") {
        return await WebAssembly.compileStreaming(response);
      }
      source = await response.arrayBuffer();
    }
    return source instanceof WebAssembly.Module
      ? source
      : await WebAssembly.compile(source as BufferSource);
  } catch (cause) {
    // A `data:` URL is the whole binary, which would bury the reason.
    const message = `Cannot load ${where}: ${cause}`.replace(/(data:.*?,)[^\s:]+/g, "$1…");
    const advice = /^data:/.test(where as string) ? "" : "limit: true, or ";
    throw where ? Error(`${message}. Try ${advice}a compiled source`, { cause }) : cause;
  }
};

/** Makes a module's `compile`: one load for all callers, and a new one after a failure. */
export const shareCompile = (url: string, open: Open): (() => Promise<WebAssembly.Module>) => {
  let shared: Promise<WebAssembly.Module> | undefined;
  return () =>
    (shared ??= compileSource(url, open).catch((error: unknown) => {
      shared = undefined;
      throw error;
    }));
};

/** Makes a module's default export. */
export const factory =
  <Exports>(
    compile: () => Promise<WebAssembly.Module>,
    open: Open,
    connect: Connect<Exports>,
  ): Instantiate<Exports> =>
  async (imports, options) => {
    const module = await (options?.source ? compileSource(options.source, open) : compile());
    const connection = connect(imports);
    return connection.finish(await WebAssembly.instantiate(module, connection.imports), module);
  };
