import { quote } from "../syntax.js";
import type { ModuleWriter } from "./module-writer.js";

/** Where the code runs: in a browser, in Node, or in either, which is then detected at run time. */
export type Platform = "web" | "node" | "universal";

/** How the generated module gets at its binary. Every `path` is a relative URL. */
export type Location =
  | { kind: "inline"; bytes: Uint8Array }
  /** At a URL that is known now. */
  | { kind: "url"; url: string; rebased?: boolean }
  /**
   * Under webpack's public path. `rebased`: the URL is relative, and is resolved against webpack's
   * base URI, not a worker's own URL.
   */
  | { kind: "public"; path: string; rebased?: boolean }
  /** Beside the code, as `new URL(path, import.meta.url)`, which bundlers recognize as an asset. */
  | { kind: "beside"; path: string }
  /** At the URL that this code returns. It must not contain users' text unquoted. */
  | { kind: "expression"; code: string }
  /** At the URL that a module exports as its default. */
  | { kind: "imported"; request: string }
  /** A module exports it as its default, already compiled. */
  | { kind: "compiled"; request: string }
  /** In the output folder. `anchored`: webpack's runtime knows where that folder is. */
  | { kind: "disk"; path: string; anchored: boolean };

/** Writes the URL of a file that is relative to the running classic script, in a page or a worker. */
export function urlBesideScript(path: string): string {
  return `new URL(${quote(path)}, globalThis.document?.currentScript?.src || location.href).href`;
}

function urlOf(writer: ModuleWriter, location: Location): string {
  switch (location.kind) {
    case "inline":
      return quote(
        `data:application/wasm;base64,${Buffer.from(location.bytes).toString("base64")}`,
      );
    case "url":
    case "public": {
      const url =
        location.kind === "url"
          ? quote(location.url)
          : `__webpack_public_path__ + ${quote(location.path)}`;
      return location.rebased ? `new URL(${url}, __webpack_base_uri__).href` : url;
    }
    case "beside":
      return `new URL(${quote(location.path)}, import.meta.url).href`;
    case "expression":
      return location.code;
    case "imported":
      return writer.import(location.request, "default", "asset");
    case "compiled":
      return quote(location.request.replace(/.*[/:]/, ""));
    case "disk": {
      const path = quote(`./${location.path}`);
      if (location.anchored) return `new URL(${path}, __webpack_base_uri__).href`;
      const folder = writer.runtime("loading/chunk-folder.cjs", "default", "chunkFolder");
      return `${writer.runtime("loading/find-above.js", "findAbove")}(${folder}, ${path})`;
    }
  }
}

const OPENERS: Record<Platform, [file: string, name: string]> = {
  web: ["loading/fetch.js", "openOnWeb"],
  node: ["loading/node.js", "openOnNode"],
  universal: ["loading/universal.js", "openAnywhere"],
};

export interface Loading {
  location: Location;
  platform: Platform;
  sync: boolean;
  /** For an inlined binary on a server: the promise of an instance does not wait for another task. */
  isImmediate?: boolean;
}

/**
 * Writes `$url`, `$open` and `$compile`, and returns the expression that instantiates with
 * `$connect`.
 */
export function writeLoading(writer: ModuleWriter, loading: Loading): string {
  const { location, platform, sync, isImmediate } = loading;
  const opener = writer.runtime(...OPENERS[platform]);
  const pure = "/* @__PURE__ */";
  const open =
    location.kind === "inline"
      ? `${pure} ${writer.runtime("loading/inline.js", "openInlined")}($url, ${opener})`
      : opener;
  writer.add(`const $url = ${urlOf(writer, location)};`, `const $open = ${open};`);
  const call = (file: string, name: string, ...values: string[]): string =>
    `${pure} ${writer.call(`loading/${file}.js`, name, ...values)}`;
  const factory = (): string => call("load", "factory", "$compile", "$open", "$connect");
  if (!sync && !isImmediate && location.kind !== "compiled") {
    writer.add(`const $compile = ${call("load", "shareCompile", "$url", "$open")};`);
    return factory();
  }
  const module = writer.scope.declareOwn("getModule");
  const getModule =
    location.kind === "compiled"
      ? `() => ${writer.import(location.request, "default", "compiled")}`
      : call("sync", "shareModule", "$url");
  writer.add(`const ${module} = ${getModule};`, `const $compile = async () => ${module}();`);
  const syncFactory = call("sync", "syncFactory", module, "$connect");
  return sync ? syncFactory : call("sync", "immediateFactory", syncFactory, factory());
}
