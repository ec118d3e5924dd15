import { locate } from "../../text/frame.js";
import type { Asc, AscModule } from "./types.js";
import type { CompileJob, Diagnostic } from "../../protocol/job.js";
import type { SourceNames } from "./source-names.js";

function show(range: Asc.Range | null, names: SourceNames): ReturnType<typeof locate> | undefined {
  if (!range || range.source.isNative) return undefined;
  const { internalPath, normalizedPath, text } = range.source;
  return locate(names.fileOf(internalPath) ?? normalizedPath, text, range.start, range.end);
}

/** Puts asc's diagnostics into words, each once, less the warnings that are turned off. */
export function formatDiagnostics(
  { DiagnosticCategory }: AscModule,
  messages: Asc.DiagnosticMessage[],
  names: SourceNames,
  { entry, options: { disableWarning } }: CompileJob,
): Diagnostic[] {
  const diagnostics = new Map<string, Diagnostic>();
  for (const { category, code, message, range, relatedRange } of messages) {
    const isError = category === DiagnosticCategory.Error;
    if (!isError && (disableWarning === true || disableWarning?.includes(code))) continue;
    const [main, related] = [show(range, names), show(relatedRange, names)];
    const label = `${code < 1000 ? "AS" : "TS"}${code}`;
    const text = [
      `${main?.place ?? entry} - ${label}: ${message.replace(/^User-defined: /, "")}`,
      main?.frame,
      related && `See also ${related.place}\n\n${related.frame}`,
    ]
      .filter(Boolean)
      .join("\n\n");
    diagnostics.set(text, { severity: isError ? "error" : "warning", text });
  }
  return [...diagnostics.values()];
}
