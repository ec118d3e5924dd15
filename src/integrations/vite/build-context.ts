import path from "node:path";
import type { Session } from "../../core/build-context.js";
import type { ModuleId } from "../../core/glue-source.js";
import { createDiskContext, type DiskContext } from "../../core/standalone/disk-context.js";
import { splitQuery } from "../../core/standalone/sources.js";
import { findTsconfigs } from "../../core/tsconfig.js";
import type { Vite } from "./types.js";

export function parseModuleId(config: Vite.ResolvedConfig, id: string): ModuleId {
  const [file, query] = splitQuery(id);
  return { root: path.resolve(config.root), file: path.resolve(file), query };
}

/** Before Vite 8, `paths` need a plugin. */
export function followsTsconfig({ resolve, plugins }: Vite.ResolvedConfig): boolean {
  return resolve.tsconfigPaths || plugins.some(({ name }) => name === "vite-tsconfig-paths");
}

export function createViteContext(
  config: Vite.ResolvedConfig,
  session: Session,
  id: string,
): DiskContext {
  return createDiskContext({
    ...parseModuleId(config, id),
    mode:
      config.command === "build" && config.mode !== "development" ? "production" : "development",
    session,
    tsconfigs: followsTsconfig(config) ? findTsconfigs(path.resolve(config.root)) : [],
    aliasesOf(request) {
      const alias = config.resolve.alias.find(({ find }) =>
        typeof find === "string"
          ? request === find || request.startsWith(`${find}/`)
          : find.test(request),
      );
      const target = alias && request.replace(alias.find, alias.replacement);
      // To Vite, a path that starts with a slash may start at the root.
      return target
        ? [target, ...(target.startsWith("/") ? [path.join(config.root, target)] : [])]
        : [];
    },
  });
}
