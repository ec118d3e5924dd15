import type { CompileJob, Diagnostic } from "../../protocol/job.js";
import { locate } from "../../text/frame.js";
import type { SourceNames } from "./source-names.js";
import type { Asc, AscModule } from "./types.js";

/** A diagnostic of asc's, or a warning of ours, whose code is its name. */
export interface Message {
  category: number;
  code: number | string;
  message: string;
  range: Asc.Range | null;
  relatedRange?: Asc.Range | null;
  /** Returns the paragraphs that say what to write instead. */
  advise?(): string[];
}

function show(
  range: Message["relatedRange"],
  names: SourceNames,
): ReturnType<typeof locate> | undefined {
  if (!range || range.source.isNative) return undefined;
  const { internalPath, normalizedPath, text } = range.source;
  return locate(names.fileOf(internalPath) ?? normalizedPath, text, range.start, range.end);
}

/** How many errors are shown, and how many warnings. The rest are counted. */
const MAX_SHOWN = 100;

function describe(
  { code, message, range, relatedRange, advise }: Message,
  names: SourceNames,
  entry: string,
): string {
  const [main, related] = [show(range, names), show(relatedRange, names)];
  const label = typeof code === "string" ? code : `${code < 1000 ? "AS" : "TS"}${code}`;
  return [
    `${main?.place ?? entry} - ${label}: ${message.replace(/^User-defined: /, "")}`,
    main?.frame,
    related && `See also ${related.place}\n\n${related.frame}`,
    ...(advise?.() ?? []),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** Formats diagnostics. Duplicates and disabled warnings are left out. */
export function formatDiagnostics(
  { DiagnosticCategory }: AscModule,
  messages: Message[],
  names: SourceNames,
  { entry, options: { disableWarning } }: Pick<CompileJob, "entry" | "options">,
): Diagnostic[] {
  const diagnostics: Diagnostic[] = [];
  const seen = { error: new Set<string>(), warning: new Set<string>() };
  for (const diagnostic of messages) {
    const { category, code, message, range, relatedRange } = diagnostic;
    const severity = category === DiagnosticCategory.Error ? "error" : "warning";
    if (severity === "warning" && (disableWarning === true || disableWarning?.includes(code)))
      continue;
    const places = [range, relatedRange].map((place) => [place?.source.internalPath, place?.start]);
    const key = JSON.stringify([code, message, places]);
    if (seen[severity].has(key) || seen[severity].add(key).size > MAX_SHOWN) continue;
    diagnostics.push({ severity, text: describe(diagnostic, names, entry) });
  }
  for (const severity of ["warning", "error"] as const) {
    const left = seen[severity].size - MAX_SHOWN;
    const text = `${entry}: ${left} more ${left === 1 ? `${severity} is` : `${severity}s are`} not shown.`;
    if (left > 0) diagnostics.push({ severity, text });
  }
  return diagnostics;
}

/**
 * Keeps asc from formatting the diagnostics so far, which is slow for long lines and whose result
 * we do not use. One error is left in, so that asc still stops.
 */
export function skipFormatting({ isError }: AscModule, program: Asc.Program): void {
  const { diagnostics } = program;
  const error = diagnostics.find((message) => isError(message));
  program.diagnosticsOffset = diagnostics.length;
  if (error) diagnostics.push(error);
}
