// Jest passes a transformer a file, but never a query. So an import with a query resolves to a
// small query file, which holds the source's path and the query. Its own path ends like the
// source's, so that the user's `transform` pattern matches it too.
import { createHash } from "node:crypto";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { writeAtomically } from "../../common/write-atomically.js";
import { splitQuery } from "../../core/standalone/sources.js";
import { foldersAbove } from "../../text/paths.js";

const QUERY_FILES = path.join(
  fs.realpathSync(os.tmpdir()),
  `asc-loader-jest-${process.getuid?.() ?? ""}`,
);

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
      if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
    }
  }
}

export function queryFileFor(target: Target): string {
  const { dir, name, ext } = path.parse(target.file);
  const hash = createHash("sha256").update(target.query).digest("hex").slice(0, 12);
  const queryFile = path.join(mirrored(dir), `${name}.${hash}${ext}`);
  if (!fs.existsSync(queryFile)) writeAtomically(queryFile, JSON.stringify(target));
  linkPackages(dir);
  return queryFile;
}

export function readQueryFile(file: string, text: string): Target | undefined {
  return file.startsWith(QUERY_FILES + path.sep) ? (JSON.parse(text) as Target) : undefined;
}

/** A resolver for Jest, whose CommonJS has no queries of its own. */
export function resolveWithQuery<
  Options extends { defaultResolver(request: string, options: Options): string },
>(request: string, options: Options): string {
  const [bare, query] = splitQuery(request);
  const file = options.defaultResolver(bare, options);
  return query && file.endsWith(".ts") ? queryFileFor({ file, query }) : file;
}
