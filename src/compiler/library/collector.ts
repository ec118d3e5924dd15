// Chooses between our collector and asc's incremental one, and puts ours into a program.
import { UserError } from "../../common/errors.js";
import type { CompileJob } from "../../protocol/job.js";
import type { Compatibility } from "../asc/check.js";
import { NAMES, RUNTIME } from "../asc/names.js";
import { isStandard, type Toolchain } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { libraryFile, parseLibraryFile } from "./files.js";
import { replaceCalls } from "./replace-calls.js";

/** The names with which a project tunes, watches or replaces asc's collector or its allocator. */
const ASC_COLLECTOR_NAMES =
  /^(ASC_GC_(?!STRESS$)\w+|ASC_RTRACE|ASC_PROFILE|__(finalize|new|renew|link|visit|pin|unpin|collect|alloc|realloc|free))$/;
const ASC_FILES = ["index-incremental", "itcms"].map((name) => RUNTIME + name);
const ALLOCATOR = `${RUNTIME}tlsf`;
/** With these, a project counts on how much memory it needs, and when. */
const MEMORY_OPTIONS = ["maximumMemory", "lowMemoryLimit", "importMemory", "sharedMemory"] as const;

export interface Collector {
  isOurs: boolean;
  /** A sentence for the debug log. */
  description: string;
}

/** What the project uses that only asc's collector has, if anything. */
function whyAscIsRequired(
  { options }: CompileJob,
  toolchain: Toolchain,
  parser: Asc.Parser,
): string | undefined {
  const { as } = toolchain;
  const alias = options.use
    ?.map((each) => each.split("=")[0].trim())
    .find((name) => ASC_COLLECTOR_NAMES.test(name));
  if (alias) return `the option "use" sets ${alias}`;
  for (const { internalPath, normalizedPath, statements } of parser.sources) {
    for (const statement of isStandard(toolchain, internalPath) ? [] : statements) {
      const imported = (statement as Partial<Asc.ImportStatement>).internalPath ?? "";
      if ([...ASC_FILES, ALLOCATOR, `${RUNTIME}tcms`].includes(imported))
        return `${normalizedPath} imports ${imported}`;
      const declarations =
        statement instanceof as.VariableStatement ? statement.declarations : [statement];
      for (const declaration of declarations) {
        if (
          declaration instanceof as.DeclarationStatement &&
          ASC_COLLECTOR_NAMES.test(declaration.name.text)
        )
          return `${normalizedPath} declares ${declaration.name.text}`;
      }
    }
  }
  return undefined;
}

function whyAscIsPreferred({ kind, extraOptimizations, options }: CompileJob): string | undefined {
  if (kind === "bare") return "the binary is asc's own output";
  if (!extraOptimizations) return 'the option "extraOptimizations" is false';
  const option = MEMORY_OPTIONS.find((name) => options[name]);
  return option && `the option "${option}" is set`;
}

/** Call this once all of the project's sources are parsed. */
export function chooseCollector(
  job: CompileJob,
  toolchain: Toolchain,
  parser: Asc.Parser,
  compatibility: Compatibility,
): Collector {
  const { runtime } = job.options;
  const choice = (name: string, reason: string): Collector => ({
    isOurs: name === "marksweep",
    description: `uses the runtime "${name}", because ${reason}`,
  });
  if (runtime && runtime !== "marksweep") return choice(runtime, 'the option "runtime" says so');
  const need = whyAscIsRequired(job, toolchain, parser);
  if (runtime && need)
    throw new UserError(
      `${job.entry}: the runtime "marksweep" cannot be used, because ${need}. That needs asc's own collector. Remove it, or set runtime: "incremental".`,
    );
  const reason = need ?? (runtime ? undefined : whyAscIsPreferred(job));
  if (reason) return choice("incremental", reason);
  if (!compatibility.allows("collector"))
    return choice("incremental", "this version of assemblyscript is too new");
  return choice("marksweep", runtime ? 'the option "runtime" says so' : "that is the default");
}

/** asc has parsed its own collector by now. This takes that out of the program. */
export function parseOurCollector(parser: Asc.Parser): void {
  const others = parser.sources.filter(({ internalPath }) => !ASC_FILES.includes(internalPath));
  parser.sources.splice(0, Infinity, ...others);
  parseLibraryFile(parser, "marksweep");
}

/** Call this before any code is generated. */
export function connectOurCollector(context: ProgramContext): void {
  const { program } = context;
  const allocator = program.filesByName.get(ALLOCATOR) as Asc.File;
  for (const name of NAMES.collector.library["rt/tlsf"])
    libraryFile(program, "marksweep").members?.set(
      name,
      allocator.getMember(name) as Asc.DeclaredElement,
    );
  replaceCalls(context, "marksweep", [{ callee: `${ALLOCATOR}/growMemory`, by: "growForBlock" }]);
}
