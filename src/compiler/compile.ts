import path from "node:path";
import { debug } from "../common/debug.js";
import { UserError } from "../common/errors.js";
import { BUILT_IN_RUNTIMES } from "../options/normalize.js";
import type { CompilerIO } from "../protocol/compiler-io.js";
import type { CompileJob, Outcome } from "../protocol/job.js";
import { exportsOf } from "./boundary/patches/entry-exports.js";
import { checkDceNames } from "./check-dce.js";
import { CodeSteps } from "./pipeline.js";
import { consumeDecorators } from "./decorators/consume.js";
import { nodesIn } from "./asc/syntax-tree.js";
import { parseParameterDecorators } from "./decorators/parse.js";
import { printParameterDecorators } from "./decorators/print.js";
import { parseLibraryFile } from "./library/files.js";
import { parseOptimizerSources, wantsOptimizer } from "./optimize/index.js";
import { loadTransform } from "./transforms/load-transform.js";
import type { Toolchain } from "./asc/toolchain.js";
import { formatDiagnostics, skipFormatting } from "./asc/diagnostics.js";
import { AscFiles } from "./asc/files.js";
import {
  escapeMappedNames,
  exposeCodeGenerator,
  freeModule,
  limitGenerics,
  onCodeGenerator,
  resetSharedState,
} from "./asc/internals.js";
import type { ParsedSources } from "./asc/parsed-sources.js";
import { runAsc, toArguments } from "./asc/run.js";
import { Sources } from "./asc/sources.js";
import type { Asc, BinaryenModule } from "./asc/types.js";

interface CompileEnvironment {
  toolchain: Toolchain;
  root: string;
  io: CompilerIO;
  parsed: ParsedSources;
  onStage(stage: string): void;
}

/** Thrown to stop a compile whose errors are already in the program's diagnostics. */
class ParseErrors extends Error {}

/** One run of asc. Our own steps are two transforms, which go before and after the user's. */
class Compilation {
  private readonly sources: Sources;
  private readonly files: AscFiles;
  private program?: Asc.Program;
  /** For coverage: the nodes of the user's files, before any transform has run. */
  private originalNodes?: Set<object>;
  /** Set once asc starts to generate code. */
  private steps?: CodeSteps;
  /** Whether a user's transform has run its `afterCompile` hook. */
  private codeWasTransformed = false;

  constructor(
    private readonly job: CompileJob,
    private readonly environment: CompileEnvironment,
  ) {
    this.sources = new Sources(environment.toolchain, environment.io, job.options);
    this.files = new AscFiles(environment.root, environment.io);
  }

  async run(): Promise<Outcome> {
    const { job } = this;
    const { toolchain, root } = this.environment;
    const entry = this.addEntry(this.sources.names.nameOf(job.entry), job.source);
    const runtime = await this.addRuntime(job.options.runtime ?? "incremental");
    const transforms = [this.firstTransform()];
    // Transforms get a separate stream, because asc prints diagnostics to its own and we format
    // those ourselves.
    const provided = {
      stderr: toolchain.cli.createMemoryStream(),
      readFile: this.files.readExactly,
    };
    const onHook = (hook: string): void => {
      if (hook === "afterCompile") this.codeWasTransformed = true;
    };
    for (const transform of job.transforms)
      transforms.push(await loadTransform(transform, root, provided, onHook));
    transforms.push(this.lastTransform(entry));

    // Transforms join `baseDir` to the working directory, so it has to be relative.
    const argv = toArguments(job, `${entry}.ts`, runtime, path.relative(process.cwd(), root));
    const { error, stdout, stderr } = await runAsc(toolchain.cli, argv, {
      transforms: transforms as never[],
      ...this.files.hooks,
    });

    const { program } = this;
    debug(`${job.entry}: compiled, with ${this.environment.parsed.reused} syntax trees reused`);
    if (program)
      freeModule(
        program.module,
        this.steps !== undefined,
        () => new toolchain.binaryen.Module().ptr,
      );
    const diagnostics = formatDiagnostics(
      toolchain.as,
      program?.diagnostics ?? [],
      this.sources.names,
      job,
    );
    const failed = diagnostics.some(({ severity }) => severity === "error");
    if (error instanceof UserError) diagnostics.push({ severity: "error", text: error.message });
    else if (error && !failed)
      diagnostics.push({ severity: "error", text: `${job.entry}: ${error.message}` });
    const log =
      String(stdout) + String(provided.stderr) + (job.options.stats ? String(stderr) : "");
    if (log) diagnostics.push({ severity: "log", text: log });
    const written = this.files.written.size > 0 ? [...this.files.written] : undefined;
    return {
      diagnostics,
      written,
      omit: this.steps?.omit,
      output: error || failed ? undefined : this.steps?.describe(this.files.output()),
    };
  }

  private addEntry(name: string, text: string): string {
    this.files.entries.set(`${name}.ts`, text);
    return name;
  }

  private async addRuntime(runtime: string): Promise<string> {
    if (BUILT_IN_RUNTIMES.includes(runtime)) return runtime;
    const text = await this.environment.io.read(runtime);
    if (text === null) {
      throw new UserError(
        `Cannot find the runtime ${runtime}. The built-in ones are ${BUILT_IN_RUNTIMES.join(", ")}.`,
      );
    }
    return `./${this.addEntry(this.sources.names.nameOf(runtime), text)}`;
  }

  private async parseImports(parser: Asc.Parser): Promise<void> {
    await this.sources.parseImports(parser);
    const { isError } = this.environment.toolchain.as;
    if (parser.diagnostics.some((message) => isError(message))) throw new ParseErrors();
  }

  private firstTransform(): object {
    const { toolchain, onStage, parsed } = this.environment;
    // A transform's constructor is the one thing that runs before parsing.
    const beforeParse = (program: Asc.Program): void => {
      onStage("parsing");
      this.program = program;
      resetSharedState(toolchain.as);
      limitGenerics(program);
      escapeMappedNames(program);
      const { parser } = program;
      // A transform gets the trees that a new thread would give it.
      if (this.job.transforms.length === 0) parsed.attachTo(parser);
      parser.nextFile = () => null;
    };
    const afterParse = async (parser: Asc.Parser): Promise<void> => {
      await this.sources.parseLibraries(parser);
      await this.parseImports(parser);
      if (this.job.coverage && this.job.transforms.length > 0) {
        const { names } = this.sources;
        this.originalNodes = nodesIn(
          parser.sources.filter(({ internalPath }) => names.fileOf(internalPath)),
        );
      }
    };
    return class {
      declare program: Asc.Program;
      afterParse = afterParse;
      constructor() {
        beforeParse(this.program);
      }
    };
  }

  private lastTransform(entry: string): object {
    const { job } = this;
    const { toolchain, onStage } = this.environment;
    return {
      afterParse: async (parser: Asc.Parser) => {
        if (job.transforms.length > 0) await this.parseImports(parser);
        // json-as mistakes any "assembly/index" for its own file, and turns it into a library file.
        const source = parser.sources.find(({ internalPath }) => internalPath === entry);
        if (source) source.sourceKind = toolchain.as.SourceKind.UserEntry;
        if (job.kind === "compile") {
          parseLibraryFile(parser, "support");
          parseLibraryFile(parser, "repairs");
        }
        if (wantsOptimizer(job)) parseOptimizerSources(parser, job);
        Reflect.deleteProperty(parser, "nextFile");
        skipFormatting(toolchain.as, this.program as Asc.Program);
      },
      afterInitialize: (program: Asc.Program) => {
        onStage("generating code");
        const jsDecorators = consumeDecorators(toolchain, program, job);
        const file = program.filesByName.get(entry) as Asc.File;
        if (job.keep) checkDceNames([...exportsOf(file).keys()], job.keep);
        onCodeGenerator(program, (generator) => {
          const { names } = this.sources;
          const context = { toolchain, program, generator, job, jsDecorators, entry: file, names };
          const steps = (this.steps = new CodeSteps(context, this.originalNodes));
          return () => {
            steps.finishCode();
            skipFormatting(toolchain.as, program);
          };
        });
      },
      afterCompile: (module: BinaryenModule) => {
        this.steps?.finishModule(module, this.codeWasTransformed);
        onStage("optimizing");
      },
    };
  }
}

/** Patches asc's classes for all compiles. Call this once, before any transform is loaded. */
export function prepareCompiler({ as }: Toolchain): void {
  parseParameterDecorators(new as.Parser());
  printParameterDecorators(as.ASTBuilder);
  exposeCodeGenerator(as);
}

export function compile(job: CompileJob, environment: CompileEnvironment): Promise<Outcome> {
  return new Compilation(job, environment).run();
}
