import type { CompileJob } from "../protocol/job.js";
import type { Compatibility } from "./asc/check.js";
import type { Hooks } from "./asc/hooks.js";
import type { CodeGenerator } from "./asc/internals.js";
import type { SourceNames } from "./asc/source-names.js";
import type { Asc } from "./asc/types.js";
import type { JsDecorators } from "./decorators/js-decorators.js";
import type { Toolchain } from "./asc/toolchain.js";

/** What is known of a program while its code is generated. */
export interface ProgramContext {
  toolchain: Toolchain;
  program: Asc.Program;
  generator: CodeGenerator;
  hooks: Hooks;
  compatibility: Compatibility;
  job: CompileJob;
  jsDecorators: JsDecorators;
  entry: Asc.File;
  names: SourceNames;
}

/** The user's own sources and those of packages, with their paths. */
export function userSources({ program, names }: ProgramContext): Map<Asc.Source, string> {
  return new Map(
    program.sources.flatMap((source) => {
      const file = names.fileOf(source.internalPath);
      return file === undefined ? [] : [[source, file] as const];
    }),
  );
}
