import { posix } from "node:path";
import { withSourceMapUrl } from "../../binary/writing.js";
import type { Loading } from "../../bindings/js/loading.js";
import type { BuildContext, Delivery } from "../../core/build-context.js";
import {
  finishSourceMap,
  leftBehindWarning,
  wantsInline,
  withEmbeddedMap,
} from "../../core/delivery.js";
import { relativeName } from "../../core/files.js";
import { warn } from "../../core/report.js";
import type { Compiled } from "../../protocol/job.js";
import { type AssetName, nameAsset, toUrlPath } from "./asset-name.js";
import { libraryPlacement } from "./library.js";
import { hasPublicPath, locate, versionFor } from "./location.js";
import { targetOf } from "./platform.js";
import { sourceMapStyle } from "./source-map.js";
import type { LoaderContext } from "./types.js";

function mustInline(
  loader: LoaderContext,
  context: BuildContext,
  binary: Uint8Array,
  options: Delivery,
  sync: boolean,
): boolean {
  if (wantsInline(context, binary, options, { sync, inPage: targetOf(loader).page })) return true;
  if (typeof loader.emitFile === "function") return false;
  warn(
    context,
    `${relativeName(context, context.file)} is inlined although it has ${binary.length} bytes: this build cannot emit files, as is the case with thread-loader. Set "limit: true" to accept that.`,
  );
  return true;
}

/** Inlines or emits a binary, with its source map, and says how the generated code finds it. */
export function deliver(
  loader: LoaderContext,
  context: BuildContext,
  compiled: Compiled,
  options: Delivery,
  sync: boolean,
): Loading {
  const { binary, sourceMap } = compiled;
  const { platform } = targetOf(loader);
  const style = sourceMap === undefined ? undefined : sourceMapStyle(loader, options.sourceMap);
  const inline = mustInline(loader, context, binary, options, sync);

  // An inlined binary has no URL to resolve a relative one against, so its map has to be embedded.
  const embed = style && !style.hidden && loader.mode !== "production" && (inline || style.inline);
  let bytes = embed ? withEmbeddedMap(compiled, sync, style.withSources) : binary;
  // Next.js gives its compiler for server components this name.
  const isImmediate = platform === "node" && loader._compiler?.name === "server";
  if (inline) return { location: { kind: "inline", bytes }, platform, sync, isImmediate };

  const placement = libraryPlacement(loader, platform, hasPublicPath(loader, options));
  const beside = placement && "folders" in placement ? placement.folders : undefined;
  // If all chunks are equally deep in the output folder, one copy of the file is enough. Otherwise
  // each folder gets a copy.
  const pathsToRoot = new Set(beside?.map((folder) => posix.relative(`/${folder}`, "/")));
  const emit = ({ file, hashes }: AssetName, content: Uint8Array, more: object): void => {
    // `realContentHash` would replace a hash listed here with its own. Ours is already a hash of
    // the content.
    const listHashes =
      hashes.length > 0 && !loader._compilation?.options.optimization.realContentHash;
    const names =
      beside && pathsToRoot.size > 1 ? beside.map((folder) => posix.join(folder, file)) : [file];
    for (const name of options.emitFile === false ? [] : names) {
      loader.emitFile(name, Buffer.from(content), undefined, {
        sourceFilename: relativeName(context, context.file),
        ...(hashes.length > 0 && { immutable: true }),
        ...(listHashes && { contenthash: hashes }),
        ...more,
      });
    }
  };

  let related = {};
  if (sourceMap !== undefined && style && !embed) {
    // The map is named first, by its own content, since the binary's hash covers the map's URL.
    const map = finishSourceMap(sourceMap, style.withSources);
    const named = nameAsset(loader, options, map);
    const mapName = { ...named, file: named.file.replace(/^[^?#]*/, "$&.map") };
    const folder = posix.dirname(`/${nameAsset(loader, options, binary).file}`);
    const url = style.url ?? toUrlPath(posix.relative(folder, `/${mapName.file}`));
    if (!style.hidden) bytes = withSourceMapUrl(binary, url);
    emit(mapName, map, { development: true });
    related = { related: { sourceMap: mapName.file } };
  }
  const name = nameAsset(loader, options, bytes);
  emit(name, bytes, related);

  if (beside) {
    const up = (pathsToRoot.size === 1 && [...pathsToRoot][0]) || ".";
    return { location: { kind: "beside", path: `${up}/${toUrlPath(name.file)}` }, platform, sync };
  }
  if (placement && "formatWithoutAssets" in placement && options.limit === undefined) {
    warn(
      context,
      leftBehindWarning(relativeName(context, context.file), placement.formatWithoutAssets),
    );
  }
  return {
    location: locate(loader, options, name, platform, versionFor(loader, name, bytes)),
    platform,
    sync,
  };
}
