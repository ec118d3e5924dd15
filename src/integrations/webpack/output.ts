import path from "node:path";
import type { BuildContext, Output } from "../../core/build-context.js";
import { escapeRequest } from "../../core/disk-resolver.js";
import { relativeRequest } from "../../text/paths.js";
import { deliver } from "./deliver.js";
import { expectsBinary } from "./module-type.js";
import { sourceMapStyle } from "./source-map.js";
import type { LoaderContext } from "./types.js";

interface WebpackOutput extends Output {
  /** The module has a `new URL()` that must reach the output as it is. */
  keepsUrls: boolean;
}

export function createWebpackOutput(loader: LoaderContext, context: BuildContext): WebpackOutput {
  // Relative, so that the output contains no absolute path.
  const requestFor = (file: string): string =>
    escapeRequest(relativeRequest(path.dirname(context.file), file));
  return {
    syntax: "module",
    linksBinary: expectsBinary(loader),
    wantsSourceMap: (option) => sourceMapStyle(loader, option) !== undefined,
    keepsUrls: false,
    deliver(compiled, options, sync) {
      const loading = deliver(loader, context, compiled, options, sync);
      this.keepsUrls = loading.location.kind === "beside";
      return loading;
    },
    requestFor,
    requestForSelf(query) {
      // Through the same loaders, from this one on. thread-loader has no `contextify`.
      const loaders = loader.loaders
        .slice(loader.loaderIndex)
        .map((next) => requestFor(next.path) + next.query);
      return `!!${[...loaders, requestFor(context.file) + query].join("!")}`;
    },
  };
}
