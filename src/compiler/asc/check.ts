// Compares `names.ts` with the loaded compiler, so that a newer asc never gives a wrong binary.
import { UserError } from "../../common/errors.js";
import { NAMES, type Need } from "./names.js";
import type { Toolchain } from "./toolchain.js";
import type { Asc } from "./types.js";

/** What a build loses without each need's names. It cannot do without the others. */
const OPTIONAL: Partial<Record<Need, string>> = {
  checks: "warnings about differences from TypeScript",
  stackTraces: "places in stack traces",
  outOfMemory: "the message for running out of memory",
  repairs: "corrections to asc's own code",
  collector: "our collector",
  optimizations: "extra optimizations",
};

/** Each of these also needs all that another needs. */
const BUILDS_ON: Partial<Record<Need, Need>> = { optimizations: "repairs" };

type Places = Record<string, readonly string[] | Record<string, readonly string[]>>;

/** asc does not export the class. */
export function createTokenizer(as: Toolchain["as"]): object {
  let tokenizer: object | undefined;
  const parse = { parseTopLevelStatement: (given: Asc.Tokenizer) => void (tokenizer ??= given) };
  Object.assign(new as.Parser(), parse).parseFile?.("a", "a.ts", false);
  return tokenizer ?? {};
}

/** One object of each class that has names in the table. */
function createSamples({ as }: Toolchain): Record<string, object | undefined> {
  const options = new as.Options();
  const program = new as.Program(options);
  const generator = new as.Compiler(program) as unknown as Record<string, object | undefined>;
  const { module, resolver, parser } = program;
  const signature = as.Signature.create(program, [], as.Type.void);
  const tokenizer = createTokenizer(as);
  const { shadowStack } = generator;
  const func = program.makeNativeFunction("sample", signature);
  module.dispose();
  return {
    generator,
    module,
    shadowStack,
    program,
    options,
    resolver,
    parser,
    tokenizer,
    function: func,
  };
}

function findMissing(toolchain: Toolchain): Map<Need, string[]> {
  const samples = createSamples(toolchain);
  const { libraryFiles } = toolchain.cli;
  const missingIn = ({ library = {}, ...objects }: Places): string[] => [
    ...Object.entries(objects).flatMap(([owner, names]) =>
      (names as string[]).filter((name) => !(name in (samples[owner] ?? {}))),
    ),
    ...Object.entries(library).flatMap(([file, names]) =>
      (names as string[]).filter(
        (name) => !new RegExp(`\\b${name}\\b`).test(libraryFiles[file] ?? ""),
      ),
    ),
  ];
  return new Map(Object.entries(NAMES).map(([need, places]) => [need as Need, missingIn(places)]));
}

const checked = new WeakMap<Toolchain, Map<Need, string[]>>();

/** What one compile can use of the loaded asc. */
export class Compatibility {
  private readonly missing: Map<Need, string[]>;
  private readonly lost = new Set<Need>();

  constructor(private readonly toolchain: Toolchain) {
    this.missing = checked.get(toolchain) ?? findMissing(toolchain);
    checked.set(toolchain, this.missing);
  }

  /** Ask only if the build would use it. If the answer is no, the build gets a warning or fails. */
  allows(need: Need): boolean {
    if (this.missingFor(need).length === 0) return true;
    this.lost.add(need);
    return false;
  }

  /** Throws if the build has asked for something that it cannot do without. Otherwise returns its warning, if any. */
  conclude(): string | undefined {
    if (this.lost.size === 0) return undefined;
    const needs = [...this.lost];
    const [name, ...more] = new Set(needs.flatMap((need) => this.missingFor(need)));
    const cause = `assemblyscript ${this.toolchain.cli.version} has no "${name}"${more.length > 0 ? ", among other names," : ""} that asc-loader relies on`;
    const advice = "Update asc-loader, or install an earlier assemblyscript.";
    if (needs.some((need) => !OPTIONAL[need])) throw new UserError(`${cause}. ${advice}`);
    return `${cause}, so this module is built without ${needs.map((need) => OPTIONAL[need]).join(" and without ")}. ${advice}`;
  }

  private missingFor(need: Need): string[] {
    const base = BUILDS_ON[need];
    return [...(this.missing.get(need) as string[]), ...(base ? this.missingFor(base) : [])];
  }
}
