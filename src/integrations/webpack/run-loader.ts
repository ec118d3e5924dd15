import { UserError } from "../../common/errors.js";
import type { BuildContext, Output } from "../../core/build-context.js";
import { glueSourceMap } from "../../core/glue-source.js";
import { requireVersion } from "../../core/tool-versions.js";
import { createTurbopackContext, isTurbopack } from "../turbopack/build-context.js";
import { createTurbopackOutput } from "../turbopack/output.js";
import { createWebpackContext, withoutStack } from "./build-context.js";
import { expectJavaScript } from "./module-type.js";
import { createWebpackOutput } from "./output.js";
import { wantsLoaderMap } from "./source-map.js";
import type { LoaderContext } from "./types.js";

/**
 * Ends a loader's run with the result of `build`. An error is thrown and not emitted: that fails
 * the module without a second message, and webpack never caches a module that threw. Only an
 * internal error keeps its stack.
 */
export function runLoader(
  loader: LoaderContext,
  build: (context: BuildContext, output: Output) => Promise<string | Buffer>,
): void {
  const callback = loader.async();
  const work = async (): Promise<string | Buffer> => {
    if (isTurbopack(loader)) {
      const { context, finish } = createTurbopackContext(loader);
      return build(context, createTurbopackOutput(loader, context)).finally(finish);
    }
    const { webpack } = loader._compiler ?? {};
    const { rspackVersion } = (webpack ?? {}) as { rspackVersion?: string };
    if (rspackVersion) requireVersion("Rspack", rspackVersion, "2");
    else requireVersion("webpack", webpack?.version, "5.83");
    const context = createWebpackContext(loader);
    const output = createWebpackOutput(loader, context);
    const result = await build(context, output);
    if (typeof result === "string") expectJavaScript(loader, output.keepsUrls);
    return result;
  };
  work().then(
    (result) => {
      const id = {
        root: loader.rootContext,
        file: loader.resourcePath,
        query: loader.resourceQuery,
      };
      const isMapped = typeof result === "string" && wantsLoaderMap(loader);
      callback(null, result, isMapped ? { ...glueSourceMap(id, result), file: "" } : undefined);
    },
    (error: Error) => callback(error instanceof UserError ? withoutStack(error.message) : error),
  );
}
