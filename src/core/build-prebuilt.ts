import { findDefect } from "../binary/validate.js";
import { renderPrebuilt } from "../bindings/js/render.js";
import { UserError } from "../common/errors.js";
import { parseQuery } from "../options/query.js";
import type { WasmLoaderOptions } from "../options/types.js";
import type { BuildContext, Output } from "./build-context.js";
import { relativeName } from "./files.js";
import { warn } from "./report.js";
import { runJob } from "./run-job.js";
import { targetOf } from "./runtime-files.js";

/** The JavaScript module for a `.wasm` file. */
export async function buildPrebuilt(
  context: BuildContext,
  output: Output,
  content: Buffer,
  options: WasmLoaderOptions,
): Promise<string> {
  const { keep, named, sync = Boolean(options.sync) } = parseQuery(context.query);
  if (named) {
    throw new UserError(
      "?named needs AssemblyScript source. webpack itself gives a .wasm file named exports, under experiments.asyncWebAssembly.",
    );
  }

  const name = relativeName(context, context.file);
  const defect = findDefect(content);
  if (defect?.tooNew) warn(context, `${name} could not be checked, as ${defect.reason}.`);
  else if (defect)
    throw new UserError(`${name} is not a valid WebAssembly binary: ${defect.reason}.`);

  const { binary } = keep
    ? await runJob(context, { kind: "trim", binary: content, keep }, options)
    : { binary: content };
  const loading = output.deliver({ binary }, options, sync);
  return renderPrebuilt(binary, loading, targetOf(output));
}
