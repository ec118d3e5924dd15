import { createRequire } from "node:module";
import path from "node:path";
import { UserError } from "../../common/errors.js";
import { checkInclude, sourcePattern } from "../../core/standalone/sources.js";
import { installedVersion, isOlder, tooOld } from "../../core/tool-versions.js";
import { type IntegrationOptions, splitOptions } from "../../options/integration-options.js";
import { usesV8 } from "./coverage.js";
import { QUERY_FILE_PATTERN, resolverAfter } from "./query-files.js";

const ENTRY = path.join(__dirname, "../../jest.js");
/** What Jest uses if there is no `transform`. */
const DEFAULT_TRANSFORM = { "\\.[jt]sx?$": "babel-jest" };

/** The part of Jest's configuration that we read. */
export interface JestConfig {
  rootDir?: string;
  preset?: string | null;
  resolver?: string | null;
  transform?: Record<string, unknown>;
  coverageProvider?: string;
  coveragePathIgnorePatterns?: string[];
  projects?: (string | JestConfig)[];
}

/** Jest itself reports a preset that cannot be loaded. */
function loadPreset(root: string, preset: string): JestConfig | undefined {
  const load = createRequire(path.join(root, "package.json"));
  const request = preset.replace("<rootDir>", root);
  for (const ending of ["/jest-preset", "/jest-preset.cjs", "/jest-preset.mjs", ""]) {
    try {
      const loaded = load(request + ending) as JestConfig & { default?: JestConfig };
      return loaded.default ?? loaded;
    } catch {
      continue;
    }
  }
  return undefined;
}

/** `parent`: for one of `projects`, the configuration that lists it. */
export function configureJest(
  config: JestConfig,
  given: IntegrationOptions,
  parent = config,
): JestConfig {
  if (typeof config !== "object" || config === null)
    throw new UserError("withAsc() takes Jest's configuration first, then the loader's options.");
  const { options, filter } = splitOptions(given, "Jest");
  const root = path.resolve(config.rootDir?.replace("<rootDir>", ".") ?? "");
  const preset = config.preset ? loadPreset(root, config.preset) : {};
  const others = config.transform ?? (preset && !preset.transform ? DEFAULT_TRANSFORM : {});
  const resolver = config.resolver ?? preset?.resolver;
  const pattern = `${QUERY_FILE_PATTERN}|${sourcePattern(root, filter).source}`;
  // Jest's root may not be the working directory, but this is the only time that we see `include`.
  const warnings = checkInclude(root, filter);
  // An older Jest can run simple tests, so this is no error.
  const version = installedVersion("jest", root);
  if (isOlder(version, "28")) warnings.push(tooOld("Jest", version, "28"));
  for (const warning of warnings) process.stderr.write(`asc-loader: warning: ${warning}\n`);

  const ignored = config.coveragePathIgnorePatterns ??
    preset?.coveragePathIgnorePatterns ?? ["/node_modules/"];

  return {
    ...config,
    // V8 measures no WebAssembly.
    ...(usesV8(parent.coverageProvider ?? preset?.coverageProvider) && {
      coveragePathIgnorePatterns: [...ignored, pattern],
    }),
    // Jest uses the first pattern that matches, and puts those of a preset last.
    transform: { [pattern]: [ENTRY, options], ...others },
    resolver:
      resolver && ![ENTRY, "asc-loader/jest"].includes(resolver)
        ? resolverAfter(resolver, ENTRY)
        : ENTRY,
    ...(config.projects && {
      projects: config.projects.map((project) =>
        typeof project === "string" ? project : configureJest(project, given, config),
      ),
    }),
  };
}
