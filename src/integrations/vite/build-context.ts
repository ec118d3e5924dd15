import fs from "node:fs";
import path from "node:path";
import { wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import type { Output, BuildContext, Session } from "../../core/build-context.js";
import type { Location } from "../../bindings/js/loading.js";
import { relativeRequest } from "../../text/paths.js";
import { type DiskContext, createDiskContext } from "../../core/standalone/disk-context.js";
import { splitQuery } from "../../core/standalone/sources.js";
import { stageAsset } from "./staged-asset.js";
import type { Vite } from "./types.js";

export function createViteContext(
  config: Vite.ResolvedConfig,
  session: Session,
  id: string,
): DiskContext {
  const [file, query] = splitQuery(id);
  const tsconfig = path.join(config.root, "tsconfig.json");
  return createDiskContext({
    root: path.resolve(config.root),
    file: path.resolve(file),
    query,
    mode:
      config.command === "build" && config.mode !== "development" ? "production" : "development",
    session,
    tsconfig: config.resolve.tsconfigPaths && fs.existsSync(tsconfig) ? tsconfig : undefined,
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

/** `assets`: the code runs where Vite's assets are served. Elsewhere, every binary is inlined. */
export function createViteOutput(context: BuildContext, assets: boolean): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  return {
    syntax: "module",
    linksBinary: false,
    wantsSourceMap: (option) => Boolean(option ?? (assets && context.mode === "development")),
    deliver(compiled, options, sync) {
      const bytes = withEmbeddedMap(compiled, sync);
      const location: Location =
        !assets || wantsInline(context, compiled.binary, options, { sync, inPage: true })
          ? { kind: "inline", bytes }
          : {
              kind: "imported",
              request: `${requestFor(stageAsset(context, bytes))}?url&no-inline`,
            };
      return { location, platform: assets ? "web" : "universal", sync };
    },
    requestFor,
    requestForSelf: assets ? (query) => requestFor(context.file) + query : undefined,
  };
}
