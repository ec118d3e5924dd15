import { buildPrebuilt } from "./core/build-prebuilt.js";
import { readOptions } from "./integrations/webpack/read-options.js";
import { runLoader } from "./integrations/webpack/run-loader.js";
import type { LoaderContext } from "./integrations/webpack/types.js";
import { wasmLoaderSchema } from "./options/schema.js";
import type { WasmLoaderOptions } from "./options/types.js";

/** The webpack loader for prebuilt `.wasm` files. */
function wasmLoader(this: LoaderContext, content: Buffer): void {
  runLoader(this, (context, output) =>
    buildPrebuilt(context, output, content, readOptions(this, wasmLoaderSchema)),
  );
}

Object.assign(wasmLoader, { raw: true });

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace wasmLoader {
  export type Options = WasmLoaderOptions;
}

export = wasmLoader;
