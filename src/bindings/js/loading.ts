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
  /** At the URL that a module exports as its default. */
  | { kind: "imported"; request: string }
  /** In the output folder. `anchored`: webpack's runtime knows where that folder is. */
  | { kind: "disk"; path: string; anchored: boolean };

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
    case "imported":
      return writer.import(location.request, "default", "asset");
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
}

/**
 * Writes `$url`, `$open` and `$compile`, and returns the expression that instantiates with
 * `$connect`.
 */
export function writeLoading(writer: ModuleWriter, { location, platform, sync }: Loading): string {
  const opener = writer.runtime(...OPENERS[platform]);
  const pure = "/* @__PURE__ */";
  const open =
    location.kind === "inline"
      ? `${pure} ${writer.runtime("loading/inline.js", "openInlined")}($url, ${opener})`
      : opener;
  writer.add(`const $url = ${urlOf(writer, location)};`, `const $open = ${open};`);
  if (sync) {
    const module = writer.scope.declareOwn("getModule");
    writer.add(
      `const ${module} = ${pure} ${writer.runtime("loading/sync.js", "shareModule")}($url);`,
      `const $compile = async () => ${module}();`,
    );
    return `${pure} ${writer.runtime("loading/sync.js", "syncFactory")}(${module}, $connect)`;
  }
  writer.add(
    `const $compile = ${pure} ${writer.runtime("loading/load.js", "shareCompile")}($url, $open);`,
  );
  return `${pure} ${writer.runtime("loading/load.js", "factory")}($compile, $open, $connect)`;
}
