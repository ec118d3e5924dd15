import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

/**
 * Compiles code that only the bindings need. Plain asc never compiles that code, so an error in it
 * must not fail the build. asc cannot undo a compile, so the job runs again without the code that
 * failed.
 */
export class OptionalExports {
  /** The first error of each piece that has failed in this run, as `CompileJob.omit` takes them. */
  readonly failed: Record<string, string> = {};

  constructor(private readonly context: ProgramContext) {}

  /**
   * If the code failed in an earlier run, this warns at `node` instead, unless that is in the
   * standard library. `consequence` says what the user cannot do.
   */
  tryCompile<Result>(
    key: string,
    node: Asc.Node,
    consequence: string,
    compile: () => Result,
  ): Result | undefined {
    const { program, job, names, toolchain } = this.context;
    const { isError, DiagnosticCode } = toolchain.as;
    if (job.omit && Object.hasOwn(job.omit, key)) {
      const message = `${consequence}, as it does not compile: ${job.omit[key]}`;
      if (names.fileOf(node.range.source.internalPath))
        program.warning(DiagnosticCode.User_defined_0, node.range, message);
      return undefined;
    }
    const before = program.diagnostics.length;
    const result = compile();
    const error = program.diagnostics.slice(before).find((diagnostic) => isError(diagnostic));
    if (error) this.failed[key] = error.message;
    return result;
  }
}
