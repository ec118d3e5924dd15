import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../common/errors.js";
import { checkInclude, createSourceMatcher, sourcePattern } from "../../core/standalone/sources.js";
import { type IntegrationOptions, splitOptions } from "../../options/integration-options.js";
import type { LoaderOptions } from "../../options/types.js";
import { type TurbopackConfig, withTurbopackRules } from "./turbopack-rules.js";
import { adviseOnTypeCheck } from "./type-check.js";

const LOADER = path.join(__dirname, "../../index.js");
/** Next loads its configuration in several processes, which inherit this. */
const ALREADY_ADVISED = "ASC_LOADER_ADVISED";

interface WebpackConfig {
  module: { rules: unknown[] };
  output: { environment?: object };
}

/** The part of Next's configuration that we read. */
export interface NextConfig {
  webpack?:
    ((config: WebpackConfig, context: { dir: string; isServer: boolean }) => WebpackConfig) | null;
  turbopack?: TurbopackConfig;
  typescript?: { tsconfigPath?: string; ignoreBuildErrors?: boolean };
}

/** Next serves only what is under static/, and standalone output leaves a server's binaries behind. */
function forWebpack(options: LoaderOptions, isServer: boolean): LoaderOptions {
  if (isServer) return { ...options, limit: true };
  const { outputPath = "wasm" } = options;
  const served = (file: string): string => path.posix.join("static", file.replace(/^static\b/, ""));
  return {
    ...options,
    outputPath:
      typeof outputPath === "string"
        ? served(outputPath)
        : (...given) => served(outputPath(...given)),
  };
}

export function configureNext(config: NextConfig, given: IntegrationOptions): NextConfig {
  if (typeof config !== "object" || config === null)
    throw new UserError("withAsc() takes Next's configuration first, then the loader's options.");
  const { options: chosen, filter } = splitOptions(given, "Next.js");
  const root = process.cwd();
  const tsconfig = path.resolve(root, config.typescript?.tsconfigPath ?? "tsconfig.json");
  const options = { ...chosen, declaration: chosen.declaration ?? fs.existsSync(tsconfig) };
  const turbopack = withTurbopackRules(
    config.turbopack,
    root,
    sourcePattern(root, filter),
    options,
  );
  if (!process.env[ALREADY_ADVISED]) {
    process.env[ALREADY_ADVISED] = "1";
    for (const warning of checkInclude(root, filter))
      fs.writeSync(2, `asc-loader: warning: ${warning}\n`);
    if (!config.typescript?.ignoreBuildErrors) adviseOnTypeCheck(tsconfig, root, filter);
  }

  return {
    ...config,
    ...(turbopack && { turbopack }),
    webpack(base, context) {
      // Next's own rule for TypeScript then gets our JavaScript, and treats it as any other module.
      base.module.rules.push({
        test: createSourceMatcher(context.dir, filter),
        enforce: "pre",
        loader: LOADER,
        options: forWebpack(options, context.isServer),
      });
      // Named exports await at the top level. Every browser that Next supports can.
      base.output.environment = { ...base.output.environment, asyncFunction: true };
      return config.webpack ? config.webpack(base, context) : base;
    },
  };
}
