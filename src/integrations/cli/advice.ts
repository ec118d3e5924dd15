// The lines that `init` prints for the tools that it finds. It edits no JavaScript.
import fs from "node:fs";
import path from "node:path";
import { quote } from "../../bindings/syntax.js";
import type { SourceFilter } from "../../options/integration-options.js";
import type { LoaderOptions } from "../../options/types.js";
import type { ConfigFile } from "./config-file.js";
import { inline, withValue } from "./edit-json.js";

interface Facts {
  /** The folders and files that are AssemblyScript, relative to the root. */
  places: string[];
  /** The options as an object literal: with `include` and `exclude`, and for a rule, without them. */
  options: string;
  ruleOptions: string;
}

interface Tool {
  package: string;
  /** The start of its configuration file's name. */
  config: string;
  /** The package that it is not advised beside, because that one brings its own configuration. */
  unless?: string;
  /** Text that shows that the configuration has the lines already. The default is our name. */
  isSetUp?(text: string, facts: Facts): boolean;
  lines(facts: Facts): string[];
}

function list(values: string[]): string {
  return `[${values.map(quote).join(", ")}]`;
}

/** A glob that matches only this path. */
function asGlob(place: string): string {
  return place.replace(/[\\*?[\]{}!]|[+@](?=\()|^#/g, "\\$&");
}

function plugin(name: string, entry: string, key = "plugins"): Tool {
  return {
    package: name,
    config: `${name}.config.`,
    lines: ({ options }) => [
      `import asc from "asc-loader/${entry}";`,
      `${key}: [asc(${options})],`,
    ],
  };
}

function withDeclarations(globs: string[]): string {
  return list([...globs, "**/*.wasm.d.ts"]);
}

function linter(name: string, config: string, line: (globs: string[]) => string): Tool {
  return {
    package: name,
    config,
    isSetUp: (text, { places }) =>
      places.every((place) => text.includes(quote(asGlob(place)).slice(1, -1))),
    lines: ({ places }) => [line(places.map(asGlob))],
  };
}

function rule(name: string, config: string): Tool {
  return {
    package: name,
    config,
    unless: "next",
    lines({ places, ruleOptions }) {
      const paths = `[${places.map((place) => `path.resolve(${quote(place)})`).join(", ")}]`;
      return [
        'const path = require("node:path"); // or: import path from "node:path";',
        "// In module.rules:",
        `{ test: /\\.ts$/, include: ${paths}, loader: "asc-loader", options: ${ruleOptions} },`,
        "// In your rule for TypeScript, if you have one:",
        `exclude: ${paths},`,
      ];
    },
  };
}

function wrapper(name: string): Tool {
  return {
    package: name,
    config: `${name}.config.`,
    lines: ({ options }) => [
      `import { withAsc } from "asc-loader/${name}"; // or: const { withAsc } = require("asc-loader/${name}");`,
      `export default withAsc(config, ${options}); // or: module.exports = withAsc(...);`,
    ],
  };
}

const TOOLS: Tool[] = [
  rule("webpack", "webpack.config."),
  rule("@rspack/core", "rspack.config."),
  wrapper("next"),
  {
    package: "nuxt",
    config: "nuxt.config.",
    lines: ({ options }) => [
      'import asc from "asc-loader/vite";',
      `vite: { plugins: [asc(${options})] },`,
    ],
  },
  { ...plugin("vite", "vite"), unless: "nuxt" },
  plugin("vitest", "vite"),
  plugin("rollup", "rollup"),
  plugin("rolldown", "rollup"),
  plugin("tsdown", "rollup"),
  plugin("tsup", "esbuild", "esbuildPlugins"),
  { ...plugin("esbuild", "esbuild"), unless: "tsup" },
  wrapper("jest"),
  { package: "mocha", config: ".mocharc", lines: () => ['"require": "asc-loader/register"'] },
  linter("eslint", "eslint.config.", (globs) => `{ ignores: ${withDeclarations(globs)} },`),
  linter("oxlint", ".oxlintrc.", (globs) => `"ignorePatterns": ${withDeclarations(globs)},`),
  linter(
    "@biomejs/biome",
    "biome.json",
    (globs) => `"files": { "includes": ${list(["**", ...globs.map((glob) => `!${glob}`)])} },`,
  ),
];

/** The tools that take no plugin of ours: the start of a file's name, the tool, and a package that makes it work. */
const UNSUPPORTED = [
  ["wrangler.", "wrangler", "@cloudflare/vite-plugin"],
  ["deno.json", "Deno"],
  ["angular.json", "Angular's builder"],
];

function literal(values: object): string {
  const properties = Object.entries(values)
    .filter(([, value]) => value !== undefined)
    .map(
      ([name, value]) => `${name}: ${Array.isArray(value) ? list(value) : JSON.stringify(value)}`,
    );
  return `{ ${properties.join(", ")} }`;
}

/** Where nuxt.config takes the settings for each file that Nuxt generates. */
const NUXT_KEYS: Record<string, string[] | undefined> = {
  "tsconfig.server.json": ["nitro", "typescript", "tsConfig"],
  "tsconfig.shared.json": ["typescript", "sharedTsConfig"],
  "tsconfig.node.json": ["typescript", "nodeTsConfig"],
};

/** The settings for a tsconfig.json that `init` must not edit. */
export function adviceForGenerated({ name, settings }: ConfigFile): string {
  const start = `${name} is generated, so it is left as it is.`;
  if (!name.includes(".nuxt/"))
    return `${start} Have the tool that writes it add:\n  ${inline(settings)}`;
  const keys = NUXT_KEYS[path.basename(name)] ?? ["typescript", "tsConfig"];
  return `${start} Add to nuxt.config.ts:\n  ${inline(withValue({}, keys, settings)).slice(2, -2)},`;
}

/** Returns a paragraph for each tool of the project that is not set up yet. */
export function adviceFor(
  root: string,
  places: string[],
  filter: SourceFilter,
  { exportType, sync }: LoaderOptions,
): string[] {
  const names = fs.readdirSync(root);
  const read = (name: string): string =>
    fs.readFileSync(path.join(root, name), "utf8").replace(/^\uFEFF/, "");
  const manifest = (
    names.includes("package.json") ? JSON.parse(read("package.json")) : {}
  ) as Record<string, object>;
  const installed = { ...manifest.dependencies, ...manifest.devDependencies };
  const shape = {
    declaration: true,
    exportType: exportType === "named" ? exportType : undefined,
    sync: sync || undefined,
  };
  const facts = { places, options: literal({ ...shape, ...filter }), ruleOptions: literal(shape) };

  const words = ["asc-loader", shape.exportType ?? "", sync ? "sync" : ""];

  const refusals = UNSUPPORTED.filter(
    ([config, , unless]) => names.some((name) => name.startsWith(config)) && !(unless in installed),
  ).map(
    ([, tool]) =>
      `asc-loader does not support ${tool}, which would run the sources as TypeScript, with other results. Build the assembly folder into a JavaScript module first, and import that: see node_modules/asc-loader/docs/integrations.md#other-tools`,
  );
  const setUps = TOOLS.flatMap((tool) => {
    const file = names.find((name) => name.startsWith(tool.config));
    // Without a file of its own, Vitest uses Vite's.
    const isUsed = tool.package in installed && !(tool.package === "vitest" && "vite" in installed);
    if (!file && (!isUsed || (tool.unless && tool.unless in installed))) return [];
    const isSetUp = tool.isSetUp ?? ((text) => words.every((word) => text.includes(word)));
    if (file && isSetUp(read(file), facts)) return [];
    const lines = tool.lines(facts).map((line) => `  ${line}`);
    return [`Add to ${file ?? `the configuration of ${tool.package}`}:`, ...lines].join("\n");
  });
  return [...setUps, ...refusals];
}
