import { UserError } from "../common/errors.js";
import type { Diagnostic } from "../protocol/job.js";
import type { BuildContext } from "./build-context.js";

export function warn(context: BuildContext, text: string): void {
  context.report({ severity: "warning", text });
}

/** Reports all diagnostics. The last error is thrown instead, which fails the module. */
export function reportAll(context: BuildContext, diagnostics: Diagnostic[]): void {
  const last = diagnostics.findLast(({ severity }) => severity === "error");
  for (const diagnostic of diagnostics) if (diagnostic !== last) context.report(diagnostic);
  if (last) throw new UserError(last.text);
}

/**
 * Returns a context that reports only errors, for a second compile of a source whose warnings were
 * already shown.
 */
export function withoutWarnings(context: BuildContext): BuildContext {
  return {
    ...context,
    report: (diagnostic) => diagnostic.severity === "error" && context.report(diagnostic),
  };
}
