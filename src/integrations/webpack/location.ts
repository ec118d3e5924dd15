import { resolve } from "node:path";
import type { Location, Platform } from "../../bindings/js/loading.js";
import { shortHash } from "../../common/short-hash.js";
import type { Delivery } from "../../core/build-context.js";
import { type AssetName, callOption, toUrlPath } from "./asset-name.js";
import { entriesOf } from "./library.js";
import type { LoaderContext } from "./types.js";

/** Whether the user has said where assets are served. */
export function hasPublicPath(loader: LoaderContext, options: Delivery): boolean {
  const configured = loader._compilation?.options.output.publicPath;
  return options.publicPath !== undefined || Boolean(configured && configured !== "auto");
}

/**
 * Whether a relative URL must be resolved against webpack's base URI, as webpack's own asset URLs
 * are.
 */
function needsBase(loader: LoaderContext, url: unknown): boolean {
  const options = loader._compilation?.options;
  if (!options || url === "auto" || (typeof url === "string" && /^[a-z][\w+.-]*:/i.test(url)))
    return false;
  if (entriesOf(options).some(([, { baseUri }]) => baseUri)) return true;
  // Only chunk loading gives webpack a base.
  return Boolean(options.output.chunkLoading) && !(typeof url === "string" && url.startsWith("/"));
}

/**
 * With a fixed file name, a new binary would not change the module's code, and there would be no
 * hot update. So its hash is added to the URL.
 */
export function versionFor(
  loader: LoaderContext,
  { hashes }: AssetName,
  bytes: Uint8Array,
): string {
  return loader.hot && hashes.length === 0 ? `v=${shortHash(bytes, 8)}` : "";
}

/** Where the running code finds an emitted binary. `version` is added to the URL's query. */
export function locate(
  loader: LoaderContext,
  options: Delivery,
  { name, file }: AssetName,
  platform: Platform,
  version: string,
): Location {
  const { publicPath } = options;
  const output = loader._compilation?.options.output;
  const marked = (url: string): string =>
    version
      ? url.replace(/^[^#]*/, (head) => `${head}${head.includes("?") ? "&" : "?"}${version}`)
      : url;
  const path = marked(toUrlPath(file));
  // A server build that emits no file gets the URL that browsers load.
  if (platform === "node" && !(options.emitFile === false && hasPublicPath(loader, options))) {
    return { kind: "disk", path, anchored: Boolean(output?.chunkLoading || output?.module) };
  }
  const rebased = (url: unknown): boolean => platform !== "node" && needsBase(loader, url);
  if (publicPath === undefined)
    return { kind: "public", path, rebased: rebased(output?.publicPath) };
  const context = resolve(loader.rootContext, options.context ?? "");
  const url =
    typeof publicPath === "function"
      ? callOption("publicPath", publicPath, name, loader.resourcePath, context)
      : publicPath.replace(/[^/]$/, "$&/") + toUrlPath(name);
  return { kind: "url", url: marked(url), rebased: rebased(url) };
}
