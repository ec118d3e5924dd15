import {
  hasWebAssembly,
  instantiateTranslation,
  type LoadTranslation,
} from "../loading/fallback.js";
import type { Connect, Imports } from "../loading/load.js";
import { type AnyLoad, compileWith, type Load } from "./own-load.js";

/** What a generated module exports as `__asc`. Bundlers drop it unless it is used from here. */
interface Parts {
  url: string;
  compile(): Promise<WebAssembly.Module>;
  /** Absent where only a URL was given. */
  connect?: Connect<object>;
  fallback?: LoadTranslation;
}

export interface JsModuleInstance<Exports> {
  type: "js";
  exports: Exports;
}

function partsOf(module: unknown, load: AnyLoad | undefined): Parts {
  const parts = (module as { __asc?: Parts } | undefined)?.__asc;
  const isUrl =
    typeof module === "string" || module instanceof String || (module as URL | undefined)?.href;
  if (parts && (!load || parts.url.startsWith("data:"))) return parts;
  if (load && (parts || isUrl)) {
    const url = parts?.url ?? String(module);
    return { ...parts, url, compile: () => compileWith(load as Load, url) };
  }
  throw new TypeError(
    "instantiate() takes a URL and a function that loads it, or the whole of a module that asc-loader " +
      'built, without named exports: import * as module from "./assembly/file"',
  );
}

/**
 * The first step of both as-loader runtimes. Returns the fallback's instance, or the compiled
 * module to instantiate.
 */
export async function openModule(
  module: unknown,
  load: AnyLoad | undefined,
  imports: Imports | undefined,
  fallback: boolean,
  supports: () => boolean = hasWebAssembly,
): Promise<
  | JsModuleInstance<object>
  | { type: "compiled"; compiled: WebAssembly.Module; connect?: Connect<object> }
> {
  const parts = partsOf(module, load);
  const { connect } = parts;
  if (supports()) return { type: "compiled", compiled: await parts.compile(), connect };
  if (!connect)
    throw new Error(
      `WebAssembly is not supported here, and a URL has no fallback. Pass the module.`,
    );
  if (!fallback || !parts.fallback) {
    const unset = fallback ? "loader option" : "argument of instantiate()";
    throw new Error(`WebAssembly is not supported here, and the \`fallback\` ${unset} is not set`);
  }
  return { type: "js", exports: await instantiateTranslation(parts.fallback, connect, imports) };
}
