import path from "node:path";
import { debug } from "../common/debug.js";
import { UserError } from "../common/errors.js";
import { BUILT_IN_RUNTIMES } from "../options/normalize.js";
import { type CompilerIO, withoutRepeats } from "../protocol/compiler-io.js";
import { ascRuntimeOf, type CompileJob, type Outcome } from "../protocol/job.js";
import {
  cancelWhen,
  escapeMappedNames,
  freeModule,
  limitGenerics,
  resetSharedState,
} from "./asc/adjustments.js";
import { Compatibility } from "./asc/check.js";
import { formatDiagnostics, skipFormatting } from "./asc/diagnostics.js";
import { AscFiles } from "./asc/files.js";
import { Hooks } from "./asc/hooks.js";
import type { ParsedSources } from "./asc/parsed-sources.js";
import { runAsc, toArguments } from "./asc/run.js";
import { Sources } from "./asc/sources.js";
import { nodesIn } from "./asc/syntax-tree.js";
import type { Toolchain } from "./asc/toolchain.js";
import type { Asc, BinaryenModule } from "./asc/types.js";
import { exportsOf } from "./boundary/patches/entry-exports.js";
import { checkDceNames } from "./check-dce.js";
import { consumeDecorators } from "./decorators/consume.js";
import { parseParameterDecorators } from "./decorators/parse.js";
import { printParameterDecorators } from "./decorators/print.js";
import { Pipeline, type Transforms } from "./pipeline.js";
import { loadTransform, type TransformHooks } from "./transforms/load-transform.js";

interface CompileEnvironment {
  toolchain: Toolchain;
  root: string;
  io: CompilerIO;
  parsed: ParsedSources;
  onStage(stage: string): void;
  onlyParses?: boolean;
  /** If this returns true, the compile throws at the next file or function. */
  isCancelled?(): boolean;
}

/** Any errors are already in the program's diagnostics. */
class StopAfterParsing extends Error {}

/** One run of asc. Our own steps are two transforms, which go before and after the user's. */
class Compilation {
  private readonly sources: Sources;
  private readonly files: AscFiles;
  private program?: Asc.Program;
  private hooks!: Hooks;
  private readonly compatibility: Compatibility;
  private readonly pipeline: Pipeline;
  private readonly transforms: Transforms;
  private readonly usersTransforms: TransformHooks[] = [];
  /** asc loads no import itself while this is set. */
  private loadsImports = true;
  private hasGeneratedCode = false;

  constructor(
    private readonly job: CompileJob,
    private readonly environment: CompileEnvironment,
  ) {
    this.sources = new Sources(environment.toolchain, withoutRepeats(environment.io), job.options);
    this.files = new AscFiles(environment.root, environment.io);
    this.compatibility = new Compatibility(environment.toolchain);
    if (!this.compatibility.allows("everything")) this.compatibility.conclude();
    this.transforms = {
      haveAfterCompile: () => this.usersTransforms.some((each) => each.afterCompile),
    };
    this.pipeline = new Pipeline(job, this.compatibility, this.transforms);
  }

  async run(): Promise<Outcome> {
    const { job } = this;
    const { toolchain, root } = this.environment;
    const entry = this.addEntry(this.sources.names.nameOf(job.entry), job.source);
    const runtime = await this.addRuntime(ascRuntimeOf(job));
    const transforms = [this.firstTransform()];
    // Transforms get a separate stream, because asc prints diagnostics to its own and we format
    // those ourselves.
    const provided = {
      stderr: toolchain.cli.createMemoryStream(),
      readFile: this.files.readExactly,
    };
    const onCreated = (created: TransformHooks): unknown => this.usersTransforms.push(created);
    for (const transform of job.transforms)
      transforms.push(await loadTransform(transform, root, provided, onCreated));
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
      freeModule(program.module, this.hasGeneratedCode, () => new toolchain.binaryen.Module().ptr);
    const diagnostics = formatDiagnostics(
      toolchain.as,
      program ? this.pipeline.checks.messagesFor(toolchain.as, program, this.sources.names) : [],
      this.sources.names,
      job,
    );
    const warning = this.compatibility.conclude();
    if (warning) diagnostics.push({ severity: "warning", text: warning });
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
      note: this.pipeline.collector?.description,
      retry: this.pipeline.retry,
      output: error || failed ? undefined : this.pipeline.describe(this.files.output()),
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
    if (parser.diagnostics.some((message) => isError(message))) throw new StopAfterParsing();
  }

  private firstTransform(): object {
    const { toolchain, onStage, parsed, isCancelled } = this.environment;
    // A transform's constructor is the one thing that runs before parsing.
    const beforeParse = (program: Asc.Program): void => {
      onStage("parsing");
      this.program = program;
      resetSharedState(toolchain.as);
      const hooks = (this.hooks = new Hooks(program));
      limitGenerics(hooks);
      escapeMappedNames(hooks);
      if (isCancelled) cancelWhen(hooks, "parseFile", isCancelled);
      parsed.attachTo(program.parser, hooks);
      hooks.on("nextFile", (next) => (this.loadsImports ? null : next()));
    };
    const afterParse = async (parser: Asc.Parser): Promise<void> => {
      await this.sources.parseLibraries(parser);
      await this.parseImports(parser);
      if (this.environment.onlyParses) throw new StopAfterParsing();
      if (this.job.coverage && this.job.transforms.length > 0) {
        const { names } = this.sources;
        this.transforms.originalNodes = nodesIn(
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
    const { toolchain, onStage, isCancelled } = this.environment;
    return {
      afterParse: async (parser: Asc.Parser) => {
        if (job.transforms.length > 0) await this.parseImports(parser);
        // json-as mistakes any "assembly/index" for its own file, and turns it into a library file.
        const source = parser.sources.find(({ internalPath }) => internalPath === entry);
        if (source) source.sourceKind = toolchain.as.SourceKind.UserEntry;
        this.pipeline.afterParse(toolchain, parser);
        this.loadsImports = false;
        skipFormatting(toolchain.as, this.program as Asc.Program);
      },
      afterInitialize: (program: Asc.Program) => {
        onStage("generating code");
        const jsDecorators = consumeDecorators(toolchain, program, job);
        const file = program.filesByName.get(entry) as Asc.File;
        if (job.keep) checkDceNames([...exportsOf(file).keys()], job.keep);
        const { hooks, compatibility } = this;
        hooks.aroundGeneration((generator, generate) => {
          const { names } = this.sources;
          this.hasGeneratedCode = true;
          if (isCancelled) cancelWhen(hooks, "function", isCancelled);
          this.pipeline.generateCode(
            {
              toolchain,
              program,
              generator,
              hooks,
              compatibility,
              job,
              jsDecorators,
              entry: file,
              names,
            },
            generate,
          );
          skipFormatting(toolchain.as, program);
        });
      },
      afterCompile: (module: BinaryenModule) => {
        this.pipeline.afterTransforms(module);
        onStage("optimizing");
      },
    };
  }
}

/** Patches asc's classes for all compiles. Call this once, before any transform is loaded. */
export function prepareCompiler(toolchain: Toolchain): void {
  const { as } = toolchain;
  // Each compile reports this.
  if (!new Compatibility(toolchain).allows("everything")) return;
  parseParameterDecorators(new as.Parser());
  // The tokenizer is patched when the first statement is parsed.
  new as.Parser().parseFile("0", "first.ts", false);
  printParameterDecorators(as.ASTBuilder);
  Hooks.install(as);
}

export async function compile(job: CompileJob, environment: CompileEnvironment): Promise<Outcome> {
  return new Compilation(job, environment).run();
}
