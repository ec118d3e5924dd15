import fs from "node:fs";
import path from "node:path";
import { watchedDependencies } from "../../core/standalone/build-on-disk.js";
import {
  createDiskContext,
  type DiskContext,
  type DiskContextOptions,
} from "../../core/standalone/disk-context.js";
import { splitQuery } from "../../core/standalone/sources.js";
import type { PluginContext } from "./types.js";

export function createRollupContext(
  plugin: PluginContext,
  build: Pick<DiskContextOptions, "root" | "session" | "tsconfigs">,
  id: string,
): DiskContext {
  const [file, query] = splitQuery(id);
  return createDiskContext({
    ...build,
    file: path.resolve(file),
    query,
    mode: process.env.NODE_ENV === "development" ? "development" : "production",
    resolveAlias: async (request) => (await plugin.resolve(request, file, { skipSelf: true }))?.id,
  });
}

/**
 * Rollup watches a folder with all that is below it, and a missing file by watching its folder. So the
 * folders that a resolver has only passed through are left out, and so is what is missing outside the root.
 */
export function filesToWatch(context: DiskContext, addsFolders: boolean): string[] {
  const watched = [...watchedDependencies(context)].filter(([file, kind]) => {
    const stats = fs.statSync(file, { throwIfNoEntry: false });
    if (stats) return kind === "folder" || stats.isFile();
    return file.startsWith(context.root + path.sep) && path.extname(file) !== "";
  });
  // Rolldown does not notice a missing file appear, so after an error its folder is watched too.
  // Rollup 5 must not get that: when it stops watching a folder, it also ignores every file in it.
  const folders = watched
    .filter(([file, kind]) => addsFolders && kind === "missing" && file.endsWith(".ts"))
    .map(([file]) => path.dirname(file))
    .filter((folder) => folder !== context.root && fs.existsSync(folder));
  return [context.file, ...watched.map(([file]) => file), ...folders];
}
