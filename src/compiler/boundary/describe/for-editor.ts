import type { Named } from "../../../protocol/boundary.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

/** A declaration's range can start after its keywords, as in `export const |name`. */
const KEYWORDS = /(?:\b(?:export|default|declare|const|let|var|public|static|readonly)\s+)*$/;

/** The text of the doc comment just before a declaration, without the leading asterisks. */
function docOf({ range }: Asc.Node): string | undefined {
  const { text } = range.source;
  const lead = text.slice(Math.max(0, range.start - 200), range.start);
  const before = lead.replace(KEYWORDS, "").trimEnd();
  if (!before.endsWith("*/")) return undefined;
  const end = range.start - lead.length + before.length - 2;
  const start = text.lastIndexOf("/**", end - 3);
  if (start < 0 || text.indexOf("*/", start + 2) !== end) return undefined;
  const lines = text.slice(start + 3, end).split("\n");
  return (
    lines
      .map((line) => line.replace(/^\s*\*? ?/, "").trimEnd())
      .join("\n")
      .trim() || undefined
  );
}

/** What an editor shows for a declaration, and where it goes for it. */
export function forEditor(
  { names }: ProgramContext,
  declaration: Asc.DeclarationStatement,
): Omit<Named, "name"> {
  const { source, start } = declaration.name.range;
  const file = names.fileOf(source.internalPath);
  const line = source.lineAt(start);
  return {
    doc: docOf(declaration),
    place: file ? [file, line - 1, source.columnAt() - 1] : undefined,
  };
}
