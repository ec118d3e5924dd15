import path from "node:path";
import type { BuildOptions, Format, PluginBuild } from "esbuild";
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

/** The start of a request for a binary beside the chunk, which the platform imports itself. */
export const COMPILED_MODULE_PREFIX = "asc-loader-compiled:";

/** What the build's format and target allow. */
interface Syntax {
  hasImportMeta: boolean;
  hasTopLevelAwait: boolean;
}

export async function findSyntax({ initialOptions, esbuild }: PluginBuild): Promise<Syntax> {
  const { target, supported } = initialOptions;
  const keeps = (code: string): Promise<boolean> =>
    esbuild
      .transform(code, { target, supported, format: formatOf(initialOptions), logLevel: "silent" })
      .then(
        (result) => result.code.includes(code),
        () => false,
      );
  return {
    hasImportMeta: await keeps("import.meta.url"),
    hasTopLevelAwait: await keeps("await 0"),
  };
}

function formatOf({ format, platform = "browser" }: BuildOptions): Format {
  return format ?? ({ browser: "iife", node: "cjs", neutral: "esm" } as const)[platform];
}

/**
 * How the code finds a file beside its chunk, if it can. esbuild's own `file` loader gives a path that
 * the next bundler would not recognize as an asset.
 */
function locate(
  build: BuildOptions,
  { hasImportMeta }: Syntax,
  name: string,
): Location | undefined {
  const { outdir, outfile, publicPath, platform } = build;
  if (!outdir && !outfile) return undefined;
  if (publicPath && platform !== "node")
    return { kind: "url", url: publicPath.replace(/\/?$/, "/") + name };
  if (formatOf(build) === "esm")
    return hasImportMeta ? { kind: "beside", path: `./${name}` } : undefined;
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
  syntax: Syntax,
  context: BuildContext,
  emit: (binary: Binary) => void,
): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  return {
    syntax: "module",
    hasTopLevelAwait: syntax.hasTopLevelAwait,
    keepsAwait: true,
    linksBinary: false,
    wantsSourceMap: Boolean,
    deliver(compiled, options, sync) {
      const bytes = withEmbeddedMap(compiled, sync);
      const hash = shortHash(bytes, 8);
      const name = binaryName(context, `-${hash}`);
      const inline = wantsInline(context, compiled.binary, options, { sync, inPage: false });
      // Cloudflare Workers cannot compile WebAssembly.
      const isForWorkerd =
        build.conditions?.includes("workerd") && !build.publicPath && formatOf(build) === "esm";
      const location: Location | undefined = isForWorkerd
        ? { kind: "compiled", request: COMPILED_MODULE_PREFIX + name }
        : inline
          ? undefined
          : locate(build, syntax, name);
      if (location) emit({ name, bytes });
      return { location: location ?? { kind: "inline", bytes }, platform: "universal", sync };
    },
    requestFor,
    requestForSelf: (query) => requestFor(context.file) + query,
  };
}
