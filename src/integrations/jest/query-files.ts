// Jest passes a transformer a file, but never a query. So an import with a query resolves to a
// small query file, which holds the source's path and the query. Its own path ends like the
// source's, so that the user's `transform` pattern matches it too.
import fs from "node:fs";
import { createRequire } from "node:module";
import os from "node:os";
import path from "node:path";
import { quote } from "../../bindings/syntax.js";
import { shortHash } from "../../common/short-hash.js";
import { writeAtomically } from "../../common/write-atomically.js";
import { splitQuery } from "../../core/standalone/sources.js";
import { foldersAbove } from "../../text/paths.js";

const QUERY_FILES = path.join(
  fs.realpathSync(os.tmpdir()),
  `asc-loader-jest-${process.getuid?.() ?? ""}`,
);

/** Matches the path of each query file, as an entry of Jest's `transform`. */
export const QUERY_FILE_PATTERN = `[\\\\/]${path.basename(QUERY_FILES)}[\\\\/].*\\.[0-9a-f]{12}\\.ts$`;

export interface Target {
  file: string;
  query: string;
}

/** Jest transforms nothing in a folder named node_modules. */
function mirrored(folder: string): string {
  return path.join(QUERY_FILES, folder.replace(":", "").replaceAll("node_modules", "_modules"));
}

/**
 * Links the node_modules folders, so that packages resolve from the query file as they do from the
 * source.
 */
function linkPackages(folder: string): void {
  for (const above of foldersAbove(folder)) {
    const packages = path.join(above, "node_modules");
    try {
      if (fs.existsSync(packages))
        fs.symlinkSync(packages, path.join(mirrored(above), "node_modules"), "junction");
    } catch (error) {
      // Some file systems have no links. Only a source that imports a JavaScript package needs one.
      if (!["EEXIST", "ENOTSUP"].includes((error as NodeJS.ErrnoException).code ?? "")) throw error;
    }
  }
}

export function queryFileFor(target: Target): string {
  const { dir, name, ext } = path.parse(target.file);
  const queryFile = path.join(mirrored(dir), `${name}.${shortHash(target.query, 12)}${ext}`);
  if (!fs.existsSync(queryFile)) writeAtomically(queryFile, JSON.stringify(target));
  linkPackages(dir);
  return queryFile;
}

export function readQueryFile(file: string, text: string): Target | undefined {
  return file.startsWith(QUERY_FILES + path.sep) ? (JSON.parse(text) as Target) : undefined;
}

/**
 * Whether Jest is looking for the tests that relate to a file. Relies on the name of the package that
 * does this being in the stack, since the resolver's options do not say.
 */
function isFindingRelatedTests(): boolean {
  return /jest-resolve-dependencies/.test(new Error().stack ?? "");
}

interface ResolverOptions {
  rootDir?: string;
  defaultResolver: Resolver;
}

type Resolver = (request: string, options: never) => string;

/** The user's own resolver, as Jest's configuration names it. */
function loadResolver(request: string, root = process.cwd()): Resolver {
  const load = createRequire(path.join(root, "package.json"));
  const loaded = load(request.replace("<rootDir>", root)) as Resolver & { sync?: Resolver };
  return loaded.sync ?? loaded;
}

/** A resolver for Jest, whose CommonJS has no queries of its own. `own` names the user's resolver. */
export function resolveWithQuery(request: string, options: ResolverOptions, own?: string): string {
  const [bare, query] = splitQuery(request);
  // Jest's own resolver takes a `?` or a `#` in a folder's name for the end of the path.
  if (/[?#]/.test(bare) && !query && path.isAbsolute(bare) && fs.existsSync(bare)) return bare;
  const resolve = own ? loadResolver(own, options.rootDir) : options.defaultResolver;
  let file: string | undefined;
  try {
    // The user's resolver may have queries of its own, as in `./logo.svg?react`.
    if (own && query) file = resolve(request, options as never);
  } catch {
    // It does not know this query, and is asked again without it.
  }
  // Jest's own resolver hands a query back.
  if (!file || file.endsWith(query)) file = resolve(bare, options as never);
  return query && file.endsWith(".ts") && !isFindingRelatedTests()
    ? queryFileFor({ file, query })
    : file;
}

/** Jest takes one resolver, as a path. This writes one that passes the user's to ours, in `entry`. */
export function resolverAfter(own: string, entry: string): string {
  const text = `module.exports = (request, options) => require(${quote(entry)}).sync(request, options, ${quote(own)});\n`;
  const file = path.join(QUERY_FILES, `resolver.${shortHash(text, 12)}.cjs`);
  if (!fs.existsSync(file)) writeAtomically(file, text);
  return file;
}
