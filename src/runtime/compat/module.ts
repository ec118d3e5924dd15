import {
  hasWebAssembly,
  instantiateTranslation,
  type LoadTranslation,
} from "../loading/fallback.js";
import {
  type Connect,
  compileSource,
  type Imports,
  type Open,
  type Source,
} from "../loading/load.js";

/** What a generated module exports as `__asc`. Bundlers drop it unless it is used from here. */
interface Parts {
  url: string;
  compile(): Promise<WebAssembly.Module>;
  open: Open;
  connect: Connect<object>;
  fallback?: LoadTranslation;
}

/** Gets the binary at a URL: `fetch`, or a function that reads a file. */
export type Load = (url: string) => Source | PromiseLike<Source>;

export interface JsModuleInstance<Exports> {
  type: "js";
  exports: Exports;
}

/** Does what both of as-loader's runtimes have in common, and leaves the instance to `finish`. */
export async function instantiateModule<Result>(
  module: unknown,
  load: Load | undefined,
  imports: Imports | undefined,
  fallback: boolean,
  supports: (() => boolean) | undefined,
  finish: (compiled: WebAssembly.Module, connect: Connect<object>) => Promise<Result>,
): Promise<Result | JsModuleInstance<object>> {
  const parts = (module as { __asc?: Parts } | undefined)?.__asc;
  if (!parts) {
    throw new TypeError(
      "instantiate() takes the whole of a module that asc-loader built, without named exports: " +
        'import * as module from "./assembly/file"',
    );
  }
  if ((supports ?? hasWebAssembly)()) {
    const compiled =
      load && !parts.url.startsWith("data:")
        ? compileSource(parts.url, (url) => load(url as string))
        : parts.compile();
    return finish(await compiled, parts.connect);
  }
  if (!fallback || !parts.fallback) {
    const unset = fallback ? "loader option" : "argument of instantiate()";
    throw new Error(`WebAssembly is not supported here, and the \`fallback\` ${unset} is not set`);
  }
  return {
    type: "js",
    exports: await instantiateTranslation(parts.fallback, parts.connect, imports),
  };
}
