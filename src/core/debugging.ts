import path from "node:path";
import type { ModulePlan } from "../bindings/js/render.js";
import type { Outputs } from "../protocol/job.js";
import type { BuildContext, Output } from "./build-context.js";

/** The data for stack traces and coverage, with the paths that the output needs. */
export function planDebugging(
  context: BuildContext,
  output: Output,
  { stackTable, coverage }: Outputs["compile"],
): Pick<ModulePlan, "stackTable" | "coverage"> {
  const pathOf = (file: string): string =>
    output.runsInPlace ? path.resolve(context.root, file) : file;
  const plan = { stackTable: stackTable && { ...stackTable, files: stackTable.files.map(pathOf) } };
  if (!coverage || !output.coverage) return plan;
  const { variable, pathOf: runnerPath = String, onFiles } = output.coverage;
  const files = coverage.files.map((outline) => ({
    ...outline,
    file: runnerPath(path.resolve(context.root, outline.file)),
  }));
  onFiles(files);
  return { ...plan, coverage: { ...coverage, files, variable } };
}
