import path from "node:path";
import type { Location } from "../../bindings/js/loading.js";
import type { BuildContext, Output } from "../../core/build-context.js";
import { wantsInline, withEmbeddedMap } from "../../core/delivery.js";
import { relativeRequest } from "../../text/paths.js";

export function createRollupOutput(
  context: BuildContext,
  emit: (bytes: Uint8Array) => Location,
  hasTopLevelAwait: boolean,
): Output {
  const requestFor = (file: string): string => relativeRequest(path.dirname(context.file), file);
  return {
    syntax: "module",
    hasTopLevelAwait,
    keepsAwait: true,
    linksBinary: false,
    wantsSourceMap: Boolean,
    deliver(compiled, options, sync) {
      const bytes = withEmbeddedMap(compiled, sync);
      const location: Location = wantsInline(context, compiled.binary, options, {
        sync,
        inPage: false,
      })
        ? { kind: "inline", bytes }
        : emit(bytes);
      return { location, platform: "universal", sync };
    },
    requestFor,
    requestForSelf: (query) => requestFor(context.file) + query,
  };
}
