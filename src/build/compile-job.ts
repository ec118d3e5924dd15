import type { CompileJob } from "../protocol/job.js";
import { readConfigLayers } from "../options/asconfig.js";
import { mergeLayers, modeDefaults } from "../options/precedence.js";
import { BUILT_IN_RUNTIMES, normalizeOptions } from "../options/spellings.js";
import type { CompilerOptions, LoaderOptions } from "../options/types.js";
import { decodeText } from "../text/decode.js";
import { portablePath } from "../text/paths.js";
import type { Context } from "../hosts/webpack/context.js";
import { readText } from "../hosts/webpack/files.js";
import { warn } from "../hosts/webpack/report.js";
import { JSON_FILE, resolveWith } from "../hosts/webpack/resolve.js";
import { sourceMapStyle } from "../hosts/webpack/source-map.js";
import { findTransforms } from "./transform-files.js";

interface Wanted {
  describe: boolean;
  /** webpack links the binary, and has no `env` module to give it. */
  forWebpack: boolean;
  keep?: string[];
  /** Another run of the loader reports the warnings. */
  quiet: boolean;
}

/** Puts together all that decides a compile: the source, and the options by their precedence. */
export async function createCompileJob(
  loader: Context,
  content: Buffer,
  options: LoaderOptions,
  wanted: Wanted,
): Promise<CompileJob> {
  const root = loader.rootContext;
  const relative = (file: string): string => portablePath(root, file) || ".";
  const entry = relative(loader.resourcePath);
  const source = decodeText(content, entry);

  const configured = await readConfigLayers(loader.resourcePath, options, loader.mode, {
    root,
    read: (file) => readText(loader, file),
    resolveJson: (request, folder) => resolveWith(loader, JSON_FILE, request, folder),
    warn: (message) => wanted.quiet || warn(loader, message),
  });
  const layers: CompilerOptions[] = [
    normalizeOptions(options, root),
    ...configured,
    modeDefaults(loader.mode),
  ];
  if (wanted.forWebpack) layers.push({ use: ["abort="] });
  const { transform, ...merged } = mergeLayers(layers);
  merged.lib &&= merged.lib.map(relative);
  merged.path &&= merged.path.map(relative);
  if (merged.runtime && !BUILT_IN_RUNTIMES.includes(merged.runtime))
    merged.runtime = relative(merged.runtime);

  return {
    kind: "compile",
    entry,
    source,
    options: merged,
    transforms: await findTransforms(loader, transform),
    stripDecorators: options.stripDecorators ?? true,
    sourceMap: wanted.describe && sourceMapStyle(loader, options.sourceMap) !== undefined,
    describe: wanted.describe,
    keep: wanted.keep,
  };
}
