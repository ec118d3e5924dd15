import path from "node:path";
import type { Location } from "../../bindings/js/loading.js";
import type { BuildContext, Output } from "../../core/build-context.js";
import { wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import { relativeRequest } from "../../text/paths.js";
import { stageAsset } from "./staged-asset.js";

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
