import path from "node:path";
import { UserError } from "../../common/errors.js";
import { installedVersion, requireVersion } from "../../core/tool-versions.js";
import { PART_FLAGS } from "../../options/query.js";
import type { LoaderOptions } from "../../options/types.js";

export interface TurbopackConfig {
  rules?: Record<string, unknown>;
  conditions?: Record<string, unknown>;
}

const GLOB = "*.ts";
const CONDITION = "#asc-loader";

/** Turbopack takes plain data, and names assets itself. */
function plainOptions(options: LoaderOptions): object {
  const naming = ["name", "regExp", "context", "outputPath", "publicPath", "emitFile"];
  return Object.fromEntries(
    Object.entries(options).filter(
      ([name, value]) => value !== undefined && !naming.includes(name),
    ),
  );
}

/** Returns the `turbopack` part of the configuration with our rules, in the form of the project's Next.js. */
export function withTurbopackRules(
  config: TurbopackConfig | undefined,
  root: string,
  sources: RegExp,
  options: LoaderOptions,
): TurbopackConfig | undefined {
  const version = installedVersion("next", root);
  const [major, minor] = version?.split(".", 2).map(Number) ?? [Infinity, 0];
  requireVersion("Next.js", version, "15");
  if (major === 15 && minor < 5) {
    if (!process.env.TURBOPACK) return config;
    throw new UserError(
      `With Turbopack, asc-loader needs Next.js 15.5 or later, and this project has ${version}.`,
    );
  }

  const loader = path.join(__dirname, "../../index.js");
  const rules = config?.rules ?? {};
  if (major === 15) {
    // A condition cannot test the query there, so an emitted binary would be served as JavaScript.
    const loaders = [{ loader, options: plainOptions({ ...options, limit: true }) }];
    return {
      ...config,
      conditions: { ...config?.conditions, [CONDITION]: { path: sources } },
      rules: { [CONDITION]: { loaders, as: "*.js" }, ...rules },
    };
  }
  const [source, binary] = [{ path: sources }, { query: new RegExp(PART_FLAGS.binary) }];
  const loaders = [{ loader, options: plainOptions(options) }];
  const ours = [
    { condition: { all: [source, { not: binary }] }, loaders, as: "*.js" },
    { condition: { all: [source, binary] }, loaders, as: "*.wasm" },
  ];
  return { ...config, rules: { ...rules, [GLOB]: [...ours, ...[rules[GLOB] ?? []].flat()] } };
}
