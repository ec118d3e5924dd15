import path from "node:path";
import type { Location } from "../../bindings/js/loading.js";
import type { BuildContext, Output } from "../../core/build-context.js";
import { wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import { queryForPart } from "../../options/query.js";
import { relativeRequest } from "../../text/paths.js";
import type { LoaderContext } from "../webpack/types.js";

export function createTurbopackOutput(loader: LoaderContext, context: BuildContext): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  const inPage = loader.target === "web";
  return {
    syntax: "module",
    linksBinary: false,
    wantsSourceMap: (option) => Boolean(option ?? (inPage && context.mode === "development")),
    deliver(compiled, options, sync) {
      // The asset is this same source, passed through the loader again, because Turbopack may not
      // see a file that is written now. Server code inlines the binary: there an asset's URL is the
      // browser's, and standalone output does not copy the file.
      const location: Location =
        !inPage || wantsInline(context, compiled.binary, options, { sync, inPage })
          ? { kind: "inline", bytes: withEmbeddedMap(compiled, sync) }
          : {
              kind: "beside",
              path: requestFor(context.file) + queryForPart(context.query, "binary"),
            };
      return { location, platform: "web", sync, isImmediate: !inPage };
    },
    requestFor,
    requestForSelf: (query) => requestFor(context.file) + query,
  };
}
