import { Problem } from "../common/errors.js";
import type { Diagnostic } from "../protocol/job.js";
import type { Host } from "./build-context.js";

export function warn(host: Host, text: string): void {
  host.tell({ severity: "warning", text });
}

/** Tells of each diagnostic once. The last error is thrown, which fails the module. */
export function report(host: Host, diagnostics: Diagnostic[]): void {
  const last = diagnostics.findLast(({ severity }) => severity === "error");
  for (const diagnostic of diagnostics) if (diagnostic !== last) host.tell(diagnostic);
  if (last) throw new Problem(last.text);
}

/** For a second look at a source, whose first has said all but the errors. */
export function withoutWarnings(host: Host): Host {
  return {
    ...host,
    tell: (diagnostic) => diagnostic.severity === "error" && host.tell(diagnostic),
  };
}
