import { readConfig } from "../options/asconfig.js";
import { BUILT_IN_RUNTIMES, normalizeOptions } from "../options/normalize.js";
import { mergeLayers, modeDefaults } from "../options/precedence.js";
import type { LoaderOptions } from "../options/types.js";
import type { CompileJob } from "../protocol/job.js";
import { decodeText } from "../text/decode.js";
import type { BuildContext, ResolveRules } from "./build-context.js";
import { NODE_RULES } from "./disk-resolver.js";
import { readText, relativeName } from "./files.js";
import { warn } from "./report.js";
import { findTransforms } from "./transforms.js";

const JSON_FILE: ResolveRules = {
  conditionNames: [],
  exportsFields: [],
  mainFields: [],
  mainFiles: ["asconfig"],
  extensions: [".json"],
};

/** asc resolves `extends` as `require` does. A package's asconfig.json is also found by its name alone. */
async function resolveConfig(
  context: BuildContext,
  request: string,
  folder: string,
): Promise<string | null> {
  const found = request.startsWith(".")
    ? null
    : await context.resolve(NODE_RULES.require, request, folder);
  return found && !/\.[cm]?js$/.test(found) ? found : context.resolve(JSON_FILE, request, folder);
}

/** CONTRIBUTING.md explains these two variables. */
function passesFromEnvironment(): Pick<CompileJob, "passes"> {
  const { ASC_LOADER_PASSES: only, ASC_LOADER_PRINT: prints } = process.env;
  return only === undefined && !prints
    ? {}
    : { passes: { only: only?.split(","), prints: Boolean(prints) } };
}

/** Collects everything that determines a compile's result: the source, and the merged options. */
export async function createCompileJob(
  context: BuildContext,
  content: Buffer,
  options: LoaderOptions,
): Promise<CompileJob & { kind: "compile" }> {
  const { root, mode } = context;
  const relative = (file: string): string => relativeName(context, file);
  const entry = relative(context.file);
  const source = decodeText(content, entry);

  const configured = await readConfig(context.file, options, mode, {
    root,
    read: (file) => readText(context, file),
    resolve: (request, folder) => resolveConfig(context, request, folder),
    warn: (message) => warn(context, message),
  });
  const chosen = [normalizeOptions(options, root), configured];
  const { transform, ...merged } = mergeLayers([...chosen, modeDefaults(mode)]);
  merged.lib &&= merged.lib.map(relative);
  merged.path &&= merged.path.map(relative);
  if (merged.runtime && !BUILT_IN_RUNTIMES.includes(merged.runtime))
    merged.runtime = relative(merged.runtime);

  return {
    kind: "compile",
    entry,
    source,
    options: merged,
    transforms: await findTransforms(context, transform),
    stripDecorators: options.stripDecorators ?? true,
    extraOptimizations: options.extraOptimizations ?? true,
    defaultShrinkLevel: chosen.every(({ shrinkLevel }) => shrinkLevel === undefined),
    sourceMap: false,
    ...passesFromEnvironment(),
  };
}
