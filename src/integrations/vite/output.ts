import path from "node:path";
import type { Loading } from "../../bindings/js/loading.js";
import type { BuildContext, Delivery, Output } from "../../core/build-context.js";
import { binaryName, finishSourceMap, wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import { relativeName } from "../../core/files.js";
import { warn } from "../../core/report.js";
import type { Compiled } from "../../protocol/job.js";
import { relativeRequest } from "../../text/paths.js";
import type { EmittedBinaries } from "../rollup/binary-urls.js";
import { stageAsset } from "./staged-asset.js";
import type { Vite } from "./types.js";

/** What is needed to make an asset. */
export interface Assets {
  plugin: Parameters<EmittedBinaries["emit"]>[0];
  binaries: EmittedBinaries;
  config: Vite.ResolvedConfig;
  /** `build.assetsInlineLimit`, if the user has set it. */
  inlineLimit: Vite.BuildOptions["assetsInlineLimit"];
}

/** The formats of the library that is being built, if one is. */
function libraryFormats({ command, build: { lib } }: Vite.ResolvedConfig): string[] | undefined {
  return command === "build" && lib ? (lib.formats ?? ["es", "another format"]) : undefined;
}

function limitFor(
  context: BuildContext,
  { config, inlineLimit }: Assets,
  binary: Uint8Array,
): Delivery["limit"] {
  // Vite inlines all the assets of a library, whatever `assetsInlineLimit` is.
  if (libraryFormats(config)) return true;
  if (typeof inlineLimit !== "function") return inlineLimit;
  const file = path.join(path.dirname(context.file), binaryName(context));
  const isInlined = inlineLimit(file, Buffer.from(binary));
  return isInlined === undefined ? undefined : isInlined || 0;
}

function deliver(
  context: BuildContext,
  assets: Assets,
  compiled: Compiled,
  options: Delivery,
  sync: boolean,
): Loading {
  const { plugin, config } = assets;
  const { binary, sourceMap } = compiled;
  const hidesMap = config.command === "build" && config.build.sourcemap === "hidden";
  if (hidesMap && sourceMap !== undefined)
    plugin.emitFile({
      type: "asset",
      name: `${binaryName(context)}.map`,
      source: finishSourceMap(sourceMap),
    });
  const bytes = hidesMap ? binary : withEmbeddedMap(compiled, sync);

  const formats = libraryFormats(config);
  const platform = formats ? "universal" : "web";
  const inlined: Loading = { location: { kind: "inline", bytes }, platform, sync };
  const limit = options.limit ?? limitFor(context, assets, binary);
  if (wantsInline(context, binary, { limit }, { sync, inPage: true })) return inlined;
  if (!formats) {
    const file = relativeRequest(path.dirname(context.file), stageAsset(context, bytes));
    return { location: { kind: "imported", request: `${file}?url&no-inline` }, platform, sync };
  }
  if (formats.every((format) => format === "es"))
    return { location: assets.binaries.emit(plugin, context, bytes), platform, sync };
  warn(
    context,
    `${relativeName(context, context.file)} is inlined, because only an ES module can refer to a file so that the application's bundler copies it. Set build.lib.formats to ["es"], or remove "limit".`,
  );
  return inlined;
}

/** For a platform that gives the import of a `.wasm` file as a compiled module. */
export function deliverCompiled(context: BuildContext): Output["deliver"] {
  return ({ binary }, _, sync) => {
    const request = relativeRequest(path.dirname(context.file), stageAsset(context, binary));
    return { location: { kind: "compiled", request }, platform: "web", sync };
  };
}

/** Without `assets`, the code does not run where Vite's assets are served, so its binary is inlined. */
export function createViteOutput(context: BuildContext, assets?: Assets): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  return {
    syntax: "module",
    hasTopLevelAwait: assets && libraryFormats(assets.config)?.every((format) => format === "es"),
    keepsAwait: true,
    linksBinary: false,
    wantsSourceMap: (option) => Boolean(option ?? (assets && context.mode === "development")),
    deliver: (compiled, options, sync) =>
      assets
        ? deliver(context, assets, compiled, options, sync)
        : {
            location: { kind: "inline", bytes: withEmbeddedMap(compiled, sync) },
            platform: "universal",
            sync,
          },
    requestFor,
    requestForSelf: assets ? (query) => requestFor(context.file) + query : undefined,
  };
}
