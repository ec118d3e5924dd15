import type { ModuleWriter } from "./module-writer.js";
import { quote } from "./syntax.js";

/** Where the code runs: with `fetch`, with a disk, or it only knows when it gets there. */
export type Platform = "web" | "node" | "universal";

/** How the generated module gets at its binary. Every `path` is a relative URL. */
export type Location =
  | { kind: "inline"; bytes: Uint8Array }
  /** At a URL that is known now. */
  | { kind: "url"; url: string }
  /** Under webpack's public path. */
  | { kind: "public"; path: string }
  /** In the output folder. `anchored`: the running chunk knows where that is. */
  | { kind: "disk"; path: string; anchored: boolean };

function urlOf(writer: ModuleWriter, location: Location): string {
  switch (location.kind) {
    case "inline":
      return quote(
        `data:application/wasm;base64,${Buffer.from(location.bytes).toString("base64")}`,
      );
    case "url":
      return quote(location.url);
    case "public":
      return `__webpack_public_path__ + ${quote(location.path)}`;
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

/** Writes `$url`, `$open` and `$compile`, and gives the expression that instantiates with `$connect`. */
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
