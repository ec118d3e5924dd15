import { buildModule } from "./core/build-module.js";
import { readOptions } from "./integrations/webpack/read-options.js";
import { runLoader } from "./integrations/webpack/run-loader.js";
import type { LoaderContext } from "./integrations/webpack/types.js";
import { loaderSchema } from "./options/schema.js";
import type { LoaderOptions } from "./options/types.js";

/** The webpack loader for AssemblyScript source. */
function ascLoader(this: LoaderContext, content: Buffer): void {
  runLoader(this, (context, output) =>
    buildModule(context, output, content, readOptions(this, loaderSchema)),
  );
}

// The source comes as bytes, so that we can tell its encoding.
Object.assign(ascLoader, { raw: true });

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace ascLoader {
  export type Options = LoaderOptions;
}

export = ascLoader;
