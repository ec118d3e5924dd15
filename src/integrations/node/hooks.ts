// Node's module hooks. Where we use `registerHooks` they run in the program's own thread, and also
// see what `require` loads as an ES module. Elsewhere they run on a thread of Node's.
import { existsSync, writeSync } from "node:fs";
import type { LoadFnOutput, LoadHookContext, ResolveHookContext } from "node:module";
import { fileURLToPath } from "node:url";
import { findPackageRoot } from "../../core/project.js";
import { buildBlocking } from "../../core/standalone/blocking.js";
import {
  createSourceMatcher,
  readPackageFilter,
  splitQuery,
} from "../../core/standalone/sources.js";

export const root = findPackageRoot(process.cwd());
export const filter = readPackageFilter(root);
export const isSource = createSourceMatcher(root, filter);

/** Returns a source's JavaScript. Warnings and logs go to stderr. */
export function buildForNode(file: string, query: string, syntax: "module" | "commonjs"): string {
  // `node --test` sets this for the processes that it starts.
  const isTest = process.env.NODE_TEST_CONTEXT !== undefined;
  const { code, messages } = buildBlocking({ root, file, query, options: {}, syntax, isTest });
  for (const message of messages) writeSync(2, `${message}\n`);
  return code;
}

/** Returns the source that a URL names, if any. tsx adds an escaped query to some paths. */
function sourceAt(url: URL): string | undefined {
  const file = url.protocol === "file:" ? fileURLToPath(url) : "";
  return [file, splitQuery(file)[0]].find(isSource);
}

/** Lets an import leave out a source's extension, as it may under a bundler. */
export function resolve<Result>(
  specifier: string,
  context: ResolveHookContext,
  next: (specifier: string, context: ResolveHookContext) => Result,
): Result {
  const { parentURL, conditions } = context;
  if (
    /^\.\.?\//.test(specifier) &&
    parentURL?.startsWith("file:") &&
    ![...conditions].includes("require")
  ) {
    for (const ending of [".ts", "/index.ts"]) {
      const url = new URL(specifier, parentURL);
      url.pathname += ending;
      if (sourceAt(url) && existsSync(url)) return next(url.href, context);
    }
  }
  return next(specifier, context);
}

export function load<Result>(
  href: string,
  context: LoadHookContext,
  next: (url: string, context: LoadHookContext) => Result,
): Result | LoadFnOutput {
  const url = href.startsWith("file:") ? new URL(href) : undefined;
  const file = url && sourceAt(url);
  if (!file) return next(href, context);
  const source = buildForNode(file, url.search, "module");
  return { format: "module", source, shortCircuit: true };
}
