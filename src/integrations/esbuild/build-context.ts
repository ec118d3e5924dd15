import { realpathSync } from "node:fs";
import path from "node:path";
import type { OnLoadArgs, PluginBuild } from "esbuild";
import type { Session } from "../../core/build-context.js";
import { createDiskContext, type DiskContext } from "../../core/standalone/disk-context.js";
import { findTsconfigs } from "../../core/tsconfig.js";

export function rootOf({ initialOptions }: PluginBuild): string {
  // esbuild reports real paths.
  return realpathSync(initialOptions.absWorkingDir ?? process.cwd());
}

export function createEsbuildContext(
  build: PluginBuild,
  session: Session,
  { path: file, suffix: query }: OnLoadArgs,
): DiskContext {
  const root = rootOf(build);
  const { define, tsconfig } = build.initialOptions;
  const environment = define?.["process.env.NODE_ENV"]?.slice(1, -1) ?? process.env.NODE_ENV;
  return createDiskContext({
    root,
    file,
    query,
    mode: environment === "development" ? "development" : "production",
    session,
    tsconfigs: findTsconfigs(path.resolve(root, tsconfig ?? "")),
    resolveAlias: async (request, resolveDir) =>
      (await build.resolve(request, { kind: "import-statement", resolveDir })).path,
  });
}
