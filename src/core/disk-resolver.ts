import fs from "node:fs";
import type { ResolveOptions, Resolver } from "enhanced-resolve";
import { messageOf, UserError } from "../common/errors.js";
import type { BuildContext, ResolveRules } from "./build-context.js";
import { readTsconfig } from "./tsconfig.js";

/**
 * Escapes a path for use as a request, where a bare `#` or `?` would start a fragment or a query.
 */
export function escapeRequest(request: string): string {
  return request.replace(/(?<!^)#|\?/g, "\0$&");
}

/** The path in a resolver's result. */
export function unescapeResult(result: string): string {
  return result.replace(/[\0\u200b]([#?])/g, "$1");
}

/** How enhanced-resolve and Rspack word a request that matches no file. Neither has a code for it. */
const NOT_FOUND =
  /^Can't resolve|is not (ex|im)ported|no valid target file|^Resolving to directories|^RspackResolver\((NotFound|Specifier|Ignored|MatchedAliasNotFound|PackagePathNotExported|PackageImportNotDefined)/;

/** Returns null for a resolver's "not found". Any other error, such as a broken package.json, is thrown. */
export function nullIfNotFound(error: unknown, tsconfig?: string): null {
  const message = messageOf(error);
  if (NOT_FOUND.test(message)) return null;
  // The error for a tsconfig.json does not name the file.
  throw new UserError(tsconfig && !/\.json\b/.test(message) ? `${tsconfig}: ${message}` : message);
}

const nodeRules = (condition: string): ResolveRules => ({
  conditionNames: ["node", "module-sync", condition],
  exportsFields: ["exports"],
  mainFields: ["main"],
  mainFiles: ["index"],
  extensions: [".js", ".json", ".node", ".mjs", ".cjs"],
});

export const NODE_RULES = { require: nodeRules("require"), import: nodeRules("import") };

/** The resolver fails on a tsconfig.json that is empty, or is not plain UTF-8. */
const fileSystem = {
  ...fs,
  readFileSync(file: string): Buffer {
    return file.endsWith("package.json") ? fs.readFileSync(file) : Buffer.from(readTsconfig(file));
  },
};

const resolvers = new Map<string, Resolver>();

/**
 * Resolves a request against the current state of the disk. Node's own resolver caches its results,
 * and does not report which paths it tried.
 */
export function resolveOnDisk(
  rules: ResolveRules & { tsconfig?: string },
  request: string,
  folder: string,
  addDependency: BuildContext["addDependency"],
): Promise<string | null> {
  // A resolver reads its tsconfig.json once.
  if (rules.tsconfig) addDependency("file", rules.tsconfig);
  const key = JSON.stringify([rules, rules.tsconfig && fs.readFileSync(rules.tsconfig, "utf8")]);
  if (!resolvers.has(key)) {
    // eslint-disable-next-line @typescript-eslint/no-require-imports -- most webpack builds do without it
    const { ResolverFactory } = require("enhanced-resolve") as typeof import("enhanced-resolve");
    const options = { ...rules, fileSystem, useSyncFileSystemCalls: true };
    resolvers.set(key, ResolverFactory.createResolver(options as ResolveOptions));
  }
  const context = {
    fileDependencies: { add: (file: string) => addDependency("file", file) },
    missingDependencies: { add: (file: string) => addDependency("missing", file) },
  };
  return new Promise<string | null>((resolve, reject) => {
    resolvers.get(key)?.resolve({}, folder, escapeRequest(request), context, (error, file) => {
      if (error) reject(error);
      else resolve(typeof file === "string" ? unescapeResult(file) : null);
    });
  }).catch((error: unknown) => nullIfNotFound(error, rules.tsconfig));
}
