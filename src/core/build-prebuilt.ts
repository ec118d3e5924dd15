import { findDefect } from "../binary/validate.js";
import { renderPrebuilt } from "../bindings/js/render.js";
import { parseQuery } from "../options/query.js";
import type { WasmLoaderOptions } from "../options/types.js";
import { Problem } from "../common/errors.js";
import { nameOf } from "./files.js";
import type { Destination, Host } from "./build-context.js";
import { warn } from "./report.js";
import { runJob } from "./run-job.js";
import { targetOf } from "./runtime-files.js";

/** The JavaScript module for a `.wasm` file. */
export async function buildPrebuilt(
  host: Host,
  destination: Destination,
  content: Buffer,
  options: WasmLoaderOptions,
): Promise<string> {
  const { keep, named, sync = Boolean(options.sync) } = parseQuery(host.query);
  if (named) {
    throw new Problem(
      "?named needs AssemblyScript source. webpack itself gives a .wasm file named exports, under experiments.asyncWebAssembly.",
    );
  }

  const name = nameOf(host, host.file);
  const defect = findDefect(content);
  if (defect?.tooNew) warn(host, `${name} could not be checked, as ${defect.reason}.`);
  else if (defect)
    throw new Problem(`${name} is not a valid WebAssembly binary: ${defect.reason}.`);

  const { binary } = keep
    ? await runJob(host, { kind: "trim", binary: content, keep }, options)
    : { binary: content };
  const loading = destination.deliver({ binary }, options, sync);
  return renderPrebuilt(binary, loading, targetOf(destination));
}
