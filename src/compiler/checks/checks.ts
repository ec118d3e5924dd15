// Tells the author where TypeScript means something else in AssemblyScript: with a warning if the code
// compiles, and with a hint after asc's error if it does not.
import { debug } from "../../common/debug.js";
import { WARNINGS } from "../../options/types.js";
import type { CompileJob } from "../../protocol/job.js";
import type { Message } from "../asc/diagnostics.js";
import type { SourceNames } from "../asc/source-names.js";
import type { Asc, AscModule } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { type Advice, formatAdvice } from "./advice.js";
import { Code } from "./code.js";
import { hintFor } from "./hints/hints.js";
import { type RecordedTypes, recordTypes } from "./recorded-types.js";
import { floatToString } from "./warnings/float-to-string.js";
import { integerDivision } from "./warnings/integer-division.js";
import { narrowArithmetic } from "./warnings/narrow-arithmetic.js";
import { Ranges } from "./warnings/ranges.js";
import { signedShift } from "./warnings/signed-shift.js";
import { untypedArray } from "./warnings/untyped-array.js";
import type { Check } from "./warnings/uses.js";

const CHECKS: Record<(typeof WARNINGS)[number], Check> = {
  "narrow-arithmetic": narrowArithmetic,
  "integer-division": integerDivision,
  "signed-shift": signedShift,
  "float-to-string": floatToString,
  "untyped-array": untypedArray,
};

type Advised = [message: Message, advice: Advice | undefined];

function lineOf({ source, start }: Asc.Range): string {
  return `${source.internalPath}:${source.lineAt(start)}`;
}

/** A quick test that leaves out most nodes, so that the checks add little to a rebuild. */
function mayDiffer(as: AscModule, node: Asc.Node, type: Asc.Type): boolean {
  const { Identifier, PropertyAccess, ElementAccess, Literal } = as.NodeKind;
  const { kind } = node;
  if (kind === Literal) return type.isReference;
  return kind !== Identifier && kind !== PropertyAccess && kind !== ElementAccess;
}

/** Advice is an extra. A fault in it must neither fail a build nor hide asc's own error. */
function attempt<Result>(advise: () => Result): Result | undefined {
  try {
    return advise();
  } catch (error) {
    debug(`a check has failed: ${(error as Error).stack}`);
    return undefined;
  }
}

export class Checks {
  private readonly types: RecordedTypes = new Map();

  constructor(private readonly options: CompileJob["options"]) {}

  /** Call this before any code is generated. */
  watch(context: ProgramContext): void {
    recordTypes(context, this.ownSources(context.program, context.names), this.types);
  }

  /** asc's diagnostics with their hints, and then our warnings. */
  messagesFor(as: AscModule, program: Asc.Program, names: SourceNames): Message[] {
    const code = new Code(as, program, this.types);
    const own = this.ownSources(program, names);
    const hinted = program.diagnostics.map((message): Advised => {
      const isOurs = as.isError(message) && message.range && own.has(message.range.source);
      return [message, isOurs ? attempt(() => hintFor(message, code)) : undefined];
    });
    // After an error, types are not reliable enough to warn about.
    const hasErrors = program.diagnostics.some((message) => as.isError(message));
    const all = hasErrors ? hinted : [...hinted, ...(attempt(() => this.warnings(code)) ?? [])];

    const byLine = new Map<string, Advice[]>();
    for (const [{ range }, advice] of all) {
      if (!range || !advice) continue;
      const line = lineOf(range);
      byLine.set(line, [...(byLine.get(line) ?? []), advice]);
    }
    const warned = new Set<string>();
    return all.flatMap(([message, advice]) => {
      const { range, code: name } = message;
      if (!range || !advice) return message;
      // One warning of a kind shows all that has to change in its line.
      const key = `${name} ${lineOf(range)}`;
      if (warned.has(key)) return [];
      if (typeof name === "string") warned.add(key);
      const advise = (): string[] => [
        ...(typeof name === "string" ? [] : [`Hint: ${advice.text}`]),
        ...formatAdvice(range.source.text, advice, byLine.get(lineOf(range)) ?? []),
      ];
      return { ...message, advise };
    });
  }

  private warnings(code: Code): Advised[] {
    const { disableWarning = [] } = this.options;
    if (disableWarning === true) return [];
    const names = WARNINGS.filter((name) => !disableWarning.includes(name));
    const category = code.as.DiagnosticCategory.Warning;
    const ranges = new Ranges(code);
    const found: Advised[] = [];
    for (const [node, { type }] of this.types) {
      if (!mayDiffer(code.as, node, type)) continue;
      for (const name of names) {
        const findings = CHECKS[name](node, code, ranges);
        // Code that a transform has generated has no place in the tree of the file.
        if (!findings || !code.parentOf(node)) continue;
        for (const finding of [findings].flat()) {
          const { range } = finding.at ?? node;
          found.push([{ category, code: name, message: finding.text, range }, finding]);
        }
      }
    }
    return found;
  }

  /** The project's files, and not those of packages or of the standard library. */
  private ownSources(program: Asc.Program, names: SourceNames): Set<Asc.Source> {
    const isOwn = ({ internalPath, isLibrary }: Asc.Source): boolean => {
      const file = names.fileOf(internalPath);
      if (!file || file.includes("node_modules/")) return false;
      return !isLibrary || (this.options.lib ?? []).some((folder) => file.startsWith(folder));
    };
    return new Set(program.sources.filter(isOwn));
  }
}
