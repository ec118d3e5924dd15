// Builds a module that Node can run without a bundler. Its binary is always inlined.
import { pathToFileURL } from "node:url";
import type { LoaderOptions } from "../../options/types.js";
import type { Output } from "../build-context.js";
import { buildModule, exportsUnderAnyQuery } from "../build-module.js";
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
  /** Return only the names that the module can export, and no code. */
  namesOnly?: boolean;
}

export interface BuildResult {
  code: string;
  names: string[];
  messages: string[];
  files: string[];
}

export async function buildStandalone(buildRequest: BuildRequest): Promise<BuildResult> {
  const { root, file, query, options, syntax, aliases = [] } = buildRequest;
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
    const names = buildRequest.namesOnly
      ? await exportsUnderAnyQuery(context, content, options)
      : [];
    const code = buildRequest.namesOnly
      ? ""
      : withGlueName(
          String(await buildModule(context, output, content, options)),
          glueFileUrl(context),
        );
    const files = [...context.dependencies].flatMap(([path, kind]) =>
      kind === "missing" ? [] : path,
    );
    return { code, names, messages: warningsAndLogsOf(context), files: [file, ...files] };
  } catch (error) {
    throw combineErrors(context, error);
  }
}
