import fs from "node:fs";
import path from "node:path";
import { UserError } from "../../common/errors.js";
import { isSource } from "../../core/standalone/sources.js";
import { type IntegrationOptions, splitInclude } from "../../options/integration-options.js";
import { PART_FLAGS } from "../../options/query.js";
import type { LoaderOptions } from "../../options/types.js";
import { foldersAbove, portablePath } from "../../text/paths.js";
import { adviseOnTypeCheck } from "./type-check.js";

const LOADER = path.join(__dirname, "../../index.js");
const GLOB = "*.ts";

interface WebpackConfig {
  module: { rules: unknown[] };
  output: { environment?: object };
}

/** The part of Next's configuration that we read. */
export interface NextConfig {
  webpack?:
    ((config: WebpackConfig, context: { dir: string; isServer: boolean }) => WebpackConfig) | null;
  turbopack?: { rules?: Record<string, unknown> };
  typescript?: { tsconfigPath?: string; ignoreBuildErrors?: boolean };
}

function escape(text: string): string {
  return text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&");
}

/** Turbopack matches a path from its own root, which may lie above the project's. */
function sourcePattern(root: string, include: string[] | undefined): RegExp {
  const named = include?.map((folder) =>
    portablePath(root, path.resolve(root, folder)).replace(/^(\.\.\/)+/, ""),
  );
  const towardsRoot = foldersAbove(path.dirname(root))
    .filter((folder) => path.basename(folder) === "assembly")
    .map((folder) => `(?!${escape(portablePath(folder, root))}/)`);
  const folders =
    named?.map((folder) => folder && `${escape(folder)}/`).join("|") ??
    `assembly/${towardsRoot.join("")}`;
  return new RegExp(`(^|/)(${folders}).*(?<!\\.d)\\.ts$`);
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

/** Turbopack takes plain data, and names assets itself. */
function forTurbopack(options: LoaderOptions): object {
  const naming = ["name", "regExp", "context", "outputPath", "publicPath", "emitFile"];
  return Object.fromEntries(
    Object.entries(options).filter(
      ([name, value]) => value !== undefined && !naming.includes(name),
    ),
  );
}

export function configureNext(config: NextConfig, given: IntegrationOptions): NextConfig {
  if (typeof config !== "object" || config === null)
    throw new UserError("withAsc() takes Next's configuration first, then the loader's options.");
  const { options: chosen, include } = splitInclude(given, "Next.js");
  const root = process.cwd();
  const tsconfig = path.resolve(root, config.typescript?.tsconfigPath ?? "tsconfig.json");
  const options = { ...chosen, declaration: chosen.declaration ?? fs.existsSync(tsconfig) };
  if (!config.typescript?.ignoreBuildErrors)
    adviseOnTypeCheck(
      tsconfig,
      include?.map((folder) => portablePath(root, path.resolve(root, folder))),
    );

  const [source, binary] = [
    { path: sourcePattern(root, include) },
    { query: new RegExp(PART_FLAGS.binary) },
  ];
  const loaders = [{ loader: LOADER, options: forTurbopack(options) }];
  const ours = [
    { condition: { all: [source, { not: binary }] }, loaders, as: "*.js" },
    { condition: { all: [source, binary] }, loaders, as: "*.wasm" },
  ];
  const rules = config.turbopack?.rules ?? {};
  return {
    ...config,
    turbopack: {
      ...config.turbopack,
      rules: { ...rules, [GLOB]: [...ours, ...[rules[GLOB] ?? []].flat()] },
    },
    webpack(base, context) {
      // Next's own rule for TypeScript then gets our JavaScript, and treats it as any other module.
      base.module.rules.push({
        test: (file: string) => isSource(context.dir, file, include),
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
