import { findDefect } from "./binary/validate.js";
import { renderPrebuilt } from "./bindings/render.js";
import type { Context } from "./hosts/webpack/context.js";
import { deliver } from "./hosts/webpack/deliver.js";
import { expectJavaScript } from "./hosts/webpack/module-type.js";
import { readOptions } from "./hosts/webpack/read-options.js";
import { settle, warn } from "./hosts/webpack/report.js";
import { runtimeRequest } from "./hosts/webpack/requests.js";
import { runJob } from "./build/run-job.js";
import { parseQuery } from "./options/query.js";
import { wasmLoaderSchema } from "./options/schema.js";
import type { WasmLoaderOptions } from "./options/types.js";
import { Problem } from "./problem.js";
import { portablePath } from "./text/paths.js";

async function load(loader: Context, content: Buffer): Promise<string> {
  const options: WasmLoaderOptions = readOptions(loader, wasmLoaderSchema);
  const { keep, named, sync = Boolean(options.sync) } = parseQuery(loader.resourceQuery);
  if (named) {
    throw new Problem(
      "?named needs AssemblyScript source. webpack itself gives a .wasm file named exports, under experiments.asyncWebAssembly.",
    );
  }

  const name = portablePath(loader.rootContext, loader.resourcePath);
  const defect = findDefect(content);
  if (defect?.tooNew)
    warn(
      loader,
      `${name} could not be checked, as this Node lacks a feature that it may use: ${defect.reason}.`,
    );
  else if (defect)
    throw new Problem(`${name} is not a valid WebAssembly binary: ${defect.reason}.`);

  const { binary } = keep
    ? await runJob(loader, { kind: "trim", binary: content, keep }, options)
    : { binary: content };
  expectJavaScript(loader);
  return renderPrebuilt(binary, deliver(loader, { binary }, options, sync), (file) =>
    runtimeRequest(loader, file),
  );
}

/** The webpack loader for prebuilt `.wasm` files. */
function wasmLoader(this: Context, content: Buffer): void {
  settle(this, () => load(this, content));
}

Object.assign(wasmLoader, { raw: true });

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace wasmLoader {
  export type Options = WasmLoaderOptions;
}

export = wasmLoader;
