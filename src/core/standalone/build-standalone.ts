// Builds a module that Node can run without a bundler. Its binary is always inlined.
import { pathToFileURL } from "node:url";
import type { LoaderOptions } from "../../options/types.js";
import type { FileOutline } from "../../protocol/coverage.js";
import type { Output } from "../build-context.js";
import { buildModule, buildOutline, exportsUnderAnyQuery } from "../build-module.js";
import { withEmbeddedMap } from "../delivery.js";
import { glueFileUrl, withGlueName } from "../glue-source.js";
import { combineErrors, createDiskContext, warningsAndLogsOf } from "./disk-context.js";

/** Plain data, since it may cross to another thread. */
export interface BuildRequest {
  root: string;
  file: string;
  query: string;
  options: LoaderOptions;
  syntax: Output["syntax"];
  isTest: boolean;
  /** Whether imports take file paths, as in Jest, and not URLs, as in Node. */
  importsPaths?: boolean;
  /** Regular expressions for requests, and their replacements, in which `$1` is the first group. */
  aliases?: [pattern: string, targets: string | string[]][];
  /** The global in which the runner collects coverage, if it does. */
  coverageVariable?: string;
  /** In place of the code, return only the names that the module can export, or its outline. */
  only?: "names" | "outlines";
}

export interface BuildResult {
  code: string;
  names: string[];
  /** What there is to cover, in each file that has counters. */
  outlines: FileOutline[];
  messages: string[];
  files: string[];
}

export async function buildStandalone(buildRequest: BuildRequest): Promise<BuildResult> {
  const { root, file, query, options, syntax, aliases = [], coverageVariable, only } = buildRequest;
  const result = { code: "", names: [] as string[], outlines: [] as FileOutline[] };
  const context = createDiskContext({
    root,
    file,
    query,
    mode: process.env.NODE_ENV === "production" ? "production" : "development",
    aliasesOf: (request) =>
      aliases.flatMap(([pattern, targets]) => {
        const groups = request.startsWith(".") ? null : new RegExp(pattern).exec(request);
        const fill = (target: string): string =>
          target.replace(/\$(\d+)/g, (_, index: string) => groups?.[+index] ?? "");
        return groups ? [targets].flat().map(fill) : [];
      }),
  });
  const output: Output = {
    syntax,
    linksBinary: false,
    isTest: buildRequest.isTest,
    runsInPlace: true,
    coverage: coverageVariable
      ? { variable: coverageVariable, onFiles: (files) => (result.outlines = files) }
      : undefined,
    wantsSourceMap: Boolean,
    deliver: (compiled, _, sync) => ({
      location: { kind: "inline", bytes: withEmbeddedMap(compiled, false) },
      platform: "node",
      sync,
    }),
    requestFor: (target) =>
      syntax === "module" && !buildRequest.importsPaths ? pathToFileURL(target).href : target,
  };
  try {
    const content = await context.readFile(file);
    if (only === "names") result.names = await exportsUnderAnyQuery(context, content, options);
    else if (only === "outlines") result.outlines = await buildOutline(context, content, options);
    else {
      const code = String(await buildModule(context, output, content, options));
      result.code = withGlueName(code, glueFileUrl(context));
    }
    const files = [...context.dependencies].flatMap(([path, kind]) =>
      kind === "missing" ? [] : path,
    );
    return { ...result, messages: warningsAndLogsOf(context), files: [file, ...files] };
  } catch (error) {
    throw combineErrors(context, error);
  }
}
