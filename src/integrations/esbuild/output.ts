import path from "node:path";
import type { BuildOptions, Format } from "esbuild";
import { type Location, urlBesideScript } from "../../bindings/js/loading.js";
import { quote } from "../../bindings/syntax.js";
import { shortHash } from "../../common/short-hash.js";
import type { BuildContext, Output } from "../../core/build-context.js";
import { binaryName, wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import { relativeRequest } from "../../text/paths.js";

/** A binary to write beside each chunk that has its module, or else where `publicPath` leads. */
export interface Binary {
  name: string;
  bytes: Uint8Array;
}

function formatOf({ format, platform = "browser" }: BuildOptions): Format {
  return format ?? ({ browser: "iife", node: "cjs", neutral: "esm" } as const)[platform];
}

/**
 * How the code finds a file beside its chunk, if it can. esbuild's own `file` loader gives a path that
 * the next bundler would not recognize as an asset.
 */
function locate(build: BuildOptions, name: string): Location | undefined {
  const { outdir, outfile, publicPath, platform } = build;
  if (!outdir && !outfile) return undefined;
  if (publicPath && platform !== "node")
    return { kind: "url", url: publicPath.replace(/\/?$/, "/") + name };
  if (formatOf(build) === "esm") return { kind: "beside", path: `./${name}` };
  if (platform === "node")
    return {
      kind: "expression",
      code: `require("url").pathToFileURL(__dirname + ${quote(`/${name}`)}).href`,
    };
  if (formatOf(build) === "cjs") return undefined;
  return { kind: "expression", code: urlBesideScript(name) };
}

export function createEsbuildOutput(
  build: BuildOptions,
  context: BuildContext,
  emit: (binary: Binary) => void,
): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  return {
    syntax: "module",
    hasTopLevelAwait: formatOf(build) === "esm",
    linksBinary: false,
    wantsSourceMap: Boolean,
    deliver(compiled, options, sync) {
      const bytes = withEmbeddedMap(compiled, sync);
      const hash = shortHash(bytes, 8);
      const name = binaryName(context, `-${hash}`);
      const inline = wantsInline(context, compiled.binary, options, { sync, inPage: false });
      const location = inline ? undefined : locate(build, name);
      if (location) emit({ name, bytes });
      return { location: location ?? { kind: "inline", bytes }, platform: "universal", sync };
    },
    requestFor,
    requestForSelf: (query) => requestFor(context.file) + query,
  };
}
