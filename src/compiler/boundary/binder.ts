import { readExternals } from "../../binary/externals.js";
import type { Boundary, HostImport, Member } from "../../bindings/boundary.js";
import type { Asc, BinaryenModule } from "../asc-types.js";
import { STACK_CHECK, STACK_POINTER } from "../internals.js";
import { type ProgramContext, replaceEntryExports } from "./entry.js";
import { Exporter } from "./exporter.js";
import { Functions } from "./functions.js";
import { Imports } from "./imports.js";
import { Members } from "./members.js";
import { TypeTable } from "./type-table.js";

const START = "__asc_start";
const HIDDEN_MEMORY = "__asc_memory";

function passesReferences({ file, value }: HostImport): boolean {
  if (file === undefined || value.kind !== "function") return false;
  const { parameters, result } = value.signature;
  return [result, ...parameters.map(({ type }) => type)].some(({ kind }) => kind === "reference");
}

/** Adds to a program what its bindings need, while asc generates code, and describes the result. */
export class Binder {
  private readonly exporter: Exporter;
  private readonly types: TypeTable;
  private readonly members: Members;
  private readonly imports: Imports;
  private exports: Member[] = [];
  private hasStack = false;
  private settling = false;

  constructor(private readonly context: ProgramContext) {
    this.exporter = new Exporter(context);
    this.types = new TypeTable(context, this.exporter);
    const functions = new Functions(context, this.exporter, this.types);
    this.members = new Members(context, this.exporter, this.types, functions);
    this.imports = new Imports(context, this.types, functions);
    replaceEntryExports(context, () => this.bind());
  }

  private bind(): void {
    const { program, generator, job } = this.context;
    this.exports = this.members.describeEntry();
    const exportsCross = this.types.crossing;
    this.settle();
    if (exportsCross || this.imports.described.some(passesReferences)) {
      program.options.exportRuntime = job.options.exportRuntime ?? true;
    }

    // asc compiles the runtime and overriding methods after this, and they may import more.
    const compileFunction = generator.compileFunction.bind(generator);
    generator.compileFunction = (instance, force) => {
      const compiled = compileFunction(instance, force);
      if (this.imports.hasPending && !this.settling) this.settle();
      return compiled;
    };
  }

  /** Describing a type compiles code, which may import functions and use classes with more types. */
  private settle(): void {
    const { generator, program } = this.context;
    const { currentType } = generator;
    this.settling = true;
    do this.imports.describePending();
    while (
      this.types.addSubclasses() ||
      this.members.addReachableClasses() ||
      this.imports.hasPending
    );
    this.settling = false;
    generator.currentType = currentType;
    // Top-level code may call an import, whose conversions need the instance to exist by then.
    if (this.imports.described.some(({ value }) => value.kind === "function"))
      program.options.exportStart ??= START;
  }

  /** Makes the changes that need the whole module, before it is optimized. */
  finishModule(module: BinaryenModule): void {
    const { program, toolchain } = this.context;
    const { i32, none } = toolchain.binaryen;
    this.imports.separateNamesakes(module);
    if (this.types.crossing && !program.options.exportMemory) {
      module.addMemoryExport(toolchain.as.CommonNames.DefaultMemory, HIDDEN_MEMORY);
    }
    this.hasStack =
      Boolean(module.getFunction(STACK_CHECK)) &&
      (this.types.crossing || this.imports.described.length > 0);
    if (!this.hasStack) return;
    module.addFunction("__asc_getStack", none, i32, [], module.global.get(STACK_POINTER, i32));
    module.addFunction(
      "__asc_setStack",
      i32,
      none,
      [],
      module.global.set(STACK_POINTER, module.local.get(0, i32)),
    );
    for (const name of ["__asc_getStack", "__asc_setStack"]) module.addFunctionExport(name, name);
  }

  describe(binary: Uint8Array): Boundary {
    const { program } = this.context;
    const externals = readExternals(binary);
    const described = this.imports.described.map((entry) => ({
      ...entry,
      unused: !externals.imports.some(
        ({ module, name }) => module === entry.module && name === entry.key,
      ),
    }));
    const unbound = externals.imports
      .filter(
        ({ module, name }) =>
          !described.some((entry) => entry.module === module && entry.key === name),
      )
      .map((external): HostImport => ({
        ...external,
        key: external.name,
        value: { kind: "unbound", external },
      }));
    const header = program.OBJECTInstance;
    const taken = new Set(this.exports.map(({ name }) => name));
    this.assignIds();
    return {
      references: this.types.references,
      classes: this.members.classes,
      exports: this.exports,
      typeExports: this.members.typeExports,
      unbound: externals.exports.filter(
        ({ name }) =>
          !this.exporter.names.has(name) &&
          !taken.has(name) &&
          !/^__(asc_|setArgumentsLength)/.test(name),
      ),
      imports: [...described, ...unbound],
      header: {
        id: header.offsetof("rtId") - header.nextMemoryOffset,
        size: header.offsetof("rtSize") - header.nextMemoryOffset,
      },
      memory: externals.exports.find(({ kind }) => kind === "memory")?.name,
      start: program.options.exportStart === START ? START : undefined,
      hasStack: this.hasStack,
    };
  }

  private assignIds(): void {
    const { types } = this;
    const { classes, classIndexes } = this.members;
    const all = types.allClasses();
    for (const [type, reference] of types.objects) {
      reference.class = classIndexes.get(type);
      reference.ids = all
        .filter((instance) => instance.isAssignableTo(type))
        .map((instance) => types.idOf(instance));
    }
    for (const instance of all) {
      let bound: Asc.Class | null = instance;
      while (bound && !classIndexes.has(bound)) bound = bound.base;
      if (bound) classes[classIndexes.get(bound) as number].ids.push(types.idOf(instance));
    }
  }
}
