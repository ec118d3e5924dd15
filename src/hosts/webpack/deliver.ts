import { createHash } from "node:crypto";
import { posix, resolve } from "node:path";
import { withSourceMapUrl } from "../../binary/writing.js";
import type { Loading, Location, Platform } from "../../bindings/loading.js";
import type { Delivery as Options, Host } from "../../build/host.js";
import { warn } from "../../build/report.js";
import { Problem } from "../../problem.js";
import { portablePath } from "../../text/paths.js";
import { type AssetName, callOption, nameAsset, toUrlPath } from "./asset-name.js";
import type { Context } from "./context.js";
import { targetOf } from "./platform.js";
import { finishSourceMap, sourceMapStyle } from "./source-map.js";

const DEFAULT_LIMIT = 8096;
/** Chromium compiles no larger binary synchronously on its main thread. */
const MAX_SYNC_BYTES = 8 * 1024 * 1024;

function limitOf({ limit = DEFAULT_LIMIT }: Options): number {
  if (String(limit) === "true") return Infinity;
  return String(limit) === "false" ? 0 : Number(limit);
}

function locate(
  loader: Context,
  options: Options,
  { name, file }: AssetName,
  platform: Platform,
): Location {
  const { publicPath } = options;
  const output = loader._compilation?.options.output;
  const path = toUrlPath(file);
  // With no file of its own, a server-side build has most use for the URL that browsers load.
  const hasPublicPath =
    publicPath !== undefined || (output?.publicPath && output.publicPath !== "auto");
  if (platform === "node" && !(options.emitFile === false && hasPublicPath)) {
    return { kind: "disk", path, anchored: Boolean(output?.chunkLoading || output?.module) };
  }
  if (typeof publicPath === "function") {
    const context = resolve(loader.rootContext, options.context ?? "");
    return {
      kind: "url",
      url: callOption("publicPath", publicPath, name, loader.resourcePath, context),
    };
  }
  if (publicPath === undefined) return { kind: "public", path };
  return { kind: "url", url: publicPath.replace(/[^/]$/, "$&/") + toUrlPath(name) };
}

/** Under a fixed name, a new binary would leave the module as it was, and no hot update would come. */
function versioned(location: Location, bytes: Uint8Array): Location {
  const version = createHash("sha256").update(bytes).digest("hex").slice(0, 8);
  const marked = (url: string): string =>
    url.replace(/^[^#]*/, (head) => `${head}${head.includes("?") ? "&" : "?"}v=${version}`);
  if (location.kind === "url") return { ...location, url: marked(location.url) };
  return location.kind === "inline" ? location : { ...location, path: marked(location.path) };
}

function emit(loader: Context, { file, hashes }: AssetName, bytes: Buffer, more: object): void {
  // `realContentHash` would swap a hash listed here for one of webpack's own kind. Ours is real.
  const listHashes =
    hashes.length > 0 && !loader._compilation?.options.optimization.realContentHash;
  loader.emitFile(file, bytes, undefined, {
    sourceFilename: portablePath(loader.rootContext, loader.resourcePath),
    ...(hashes.length > 0 && { immutable: true }),
    ...(listHashes && { contenthash: hashes }),
    ...more,
  });
}

function mustInline(
  loader: Context,
  host: Host,
  options: Options,
  size: number,
  sync: boolean,
): boolean {
  const name = portablePath(loader.rootContext, loader.resourcePath);
  if (sync && size > MAX_SYNC_BYTES && targetOf(loader).page) {
    throw new Problem(
      `${name} gives ${size} bytes, but Chromium compiles at most 8 MiB synchronously on its main ` +
        'thread. Drop "sync" and await the module, or build it for the "webworker" target.',
    );
  }
  if (sync || size < limitOf(options)) return true;
  if (typeof loader.emitFile === "function") return false;
  warn(
    host,
    `${name} is inlined although it has ${size} bytes: this host (thread-loader?) cannot emit files. Set "limit: true" to accept that.`,
  );
  return true;
}

/** Inlines or emits a binary, with its source map, and says how the generated code finds it. */
export function deliver(
  loader: Context,
  host: Host,
  { binary, sourceMap }: { binary: Uint8Array; sourceMap?: string },
  options: Options,
  sync: boolean,
): Loading {
  const { platform } = targetOf(loader);
  const style = sourceMap === undefined ? undefined : sourceMapStyle(loader, options.sourceMap);
  const map = style && finishSourceMap(sourceMap as string, style);
  const inline = mustInline(loader, host, options, binary.length, sync);

  // An inlined binary has no URL for a relative one to start from, so its map can only be inside it.
  const embed = map && !style.hidden && loader.mode !== "production" && (inline || style.inline);
  let bytes = embed
    ? withSourceMapUrl(binary, `data:application/json;base64,${map.toString("base64")}`)
    : Buffer.from(binary);
  if (inline) {
    const tooLarge = sync && bytes.length > MAX_SYNC_BYTES;
    return { location: { kind: "inline", bytes: tooLarge ? binary : bytes }, platform, sync };
  }

  let related = {};
  if (map && !embed) {
    // The map is named first, by its own content, since the binary's hash covers the map's URL.
    const named = nameAsset(loader, options, map);
    const mapName = { ...named, file: named.file.replace(/^[^?#]*/, "$&.map") };
    const folder = posix.dirname(`/${nameAsset(loader, options, binary).file}`);
    if (!style.hidden)
      bytes = withSourceMapUrl(
        binary,
        style.url ?? toUrlPath(posix.relative(folder, `/${mapName.file}`)),
      );
    if (options.emitFile !== false) emit(loader, mapName, map, { development: true });
    related = { related: { sourceMap: mapName.file } };
  }
  const name = nameAsset(loader, options, bytes);
  if (options.emitFile !== false) emit(loader, name, bytes, related);
  const location = locate(loader, options, name, platform);
  return {
    location: loader.hot && name.hashes.length === 0 ? versioned(location, bytes) : location,
    platform,
    sync,
  };
}
