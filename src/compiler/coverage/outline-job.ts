import type { Outcome, OutlineJob } from "../../protocol/job.js";
import { formatDiagnostics } from "../asc/diagnostics.js";
import { SourceNames } from "../asc/source-names.js";
import type { AscModule } from "../asc/types.js";
import { ignoresFile } from "./hints.js";
import { outlineSource } from "./outline.js";

/** Only parses the file, because it may not compile without the files that import it. */
export function outlineFile(as: AscModule, { entry, source }: OutlineJob): Outcome {
  const names = new SourceNames(() => false);
  const parser = new as.Parser();
  parser.parseFile(source, `${names.nameOf(entry)}.ts`, true);
  const errors = parser.diagnostics.filter((message) => as.isError(message));
  if (errors.length > 0)
    return { diagnostics: formatDiagnostics(as, errors, names, { entry, options: {} }) };
  const files = ignoresFile(source)
    ? []
    : [{ file: entry, ...outlineSource(as, parser.sources[0]) }];
  return { diagnostics: [], output: { files } };
}
