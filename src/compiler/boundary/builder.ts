import { exportsWritingSameGlobals } from "../../binary/call-graph.js";
import { readExternals } from "../../binary/externals.js";
import {
  type Boundary,
  type HostImport,
  type Member,
  RESERVE_IMPORT,
} from "../../protocol/boundary.js";
import { COUNT_IMPORT } from "../../protocol/coverage.js";
import { ascRuntimeOf } from "../../protocol/job.js";
import { isReference } from "../../protocol/value-types.js";
import { betweenFunctions, deferStart } from "../asc/adjustments.js";
import type { BinaryenModule } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { assignClassIds } from "./describe/class-ids.js";
import { checkDecoratedTypes } from "./describe/decorated-types.js";
import { Functions, type Waiting } from "./describe/functions.js";
import { Imports } from "./describe/imports.js";
import { Members } from "./describe/members.js";
import { NeededFunctions } from "./describe/needed-functions.js";
import { remainingCall, remainingMembers } from "./describe/remaining-exports.js";
import { TypeTable } from "./describe/type-table.js";
import { typesIn } from "./describe/unsupported-types.js";
import { Exporter } from "./generate/exporter.js";
import { replaceEntryExports } from "./patches/entry-exports.js";
import { FunctionValues } from "./patches/function-values.js";
import { evaluateThrownErrors } from "./patches/thrown-errors.js";
import { exportUnwinding, prepareUnwinding, UNWIND } from "./patches/unwinding.js";

const START = "__asc_start";
const HIDDEN_MEMORY = "__asc_memory";

function passesReferences({ file, value }: HostImport): boolean {
  if (file === undefined || value.kind !== "function") return false;
  return typesIn(value.signature).some(isReference);
}

/** Adds to a program what its bindings need, while asc generates code, and describes the result. */
export class BoundaryBuilder {
  private readonly exporter: Exporter;
  private readonly functionValues: FunctionValues;
  private readonly types: TypeTable;
  private readonly members: Members;
  private readonly imports: Imports;
  private readonly needed: NeededFunctions;
  private exports: Member[] = [];
  private readonly finishStart: ReturnType<typeof deferStart>;
  /** How many classes asc knew when the description was last updated. */
  private describedClassCount = 0;

  constructor(
    private readonly context: ProgramContext,
    private readonly waiting: Waiting,
  ) {
    this.exporter = new Exporter(context);
    this.functionValues = new FunctionValues(context);
    this.types = new TypeTable(context, this.exporter, this.functionValues);
    const functions = new Functions(context, this.exporter, this.types, this.waiting);
    this.members = new Members(context, this.exporter, this.types, functions);
    this.imports = new Imports(context, this.types, functions);
    this.finishStart = deferStart(context.hooks, context.generator, context.toolchain.as);
    prepareUnwinding(context);
    this.needed = new NeededFunctions(context.hooks);
    evaluateThrownErrors(context, this.exporter.optionalExports, (compile) =>
      this.needed.isolate(compile),
    );
    replaceEntryExports(context, () => this.describeExports());
  }

  /** See `OptionalExports`. */
  get failedExports(): Record<string, string> | undefined {
    const { failed } = this.exporter.optionalExports;
    return Object.keys(failed).length > 0 ? failed : undefined;
  }

  private describeExports(): void {
    const { program, hooks, job } = this.context;
    this.exports = this.members.describeEntry();
    const exportsCross = this.types.hasCrossingReferences;
    this.describeUntilStable();
    if (exportsCross || this.imports.described.some(passesReferences)) {
      program.options.exportRuntime = job.options.exportRuntime ?? true;
    }

    // asc compiles the runtime and overriding methods after this. They may bring imports and classes.
    betweenFunctions(hooks, () => {
      if (this.imports.hasPending || program.managedClasses.size > this.describedClassCount)
        this.describeUntilStable();
    });
  }

  /**
   * Describing a type compiles code, which can add imports and classes that need describing too.
   * This repeats until nothing is added.
   */
  private describeUntilStable(): void {
    const { generator, program } = this.context;
    const { currentType } = generator;
    do this.imports.describePending();
    while (
      this.types.addSubclasses() ||
      this.members.addReachableClasses() ||
      this.imports.hasPending
    );
    if (this.waiting.isUsed && this.exporter.names.has("__asc_root"))
      this.exporter.support("rootAt");
    this.describedClassCount = program.managedClasses.size;
    generator.currentType = currentType;
  }

  /** Call this once all code is generated, and before any pass has rewritten it. */
  finishCalls(): void {
    this.functionValues.finish();
  }

  /** Call this once the shadow stack is laid out. */
  finishCode(): void {
    const { module } = this.context.generator;
    checkDecoratedTypes(this.context);
    exportUnwinding(this.context);
    // Top-level code may call an import, or fail. To deal with either, the glue needs the instance.
    const callsHost = this.imports.described.some(({ value }) => value.kind === "function");
    this.finishStart(callsHost || module.hasExport(UNWIND) ? START : undefined);
  }

  /** Runs after the transforms' `afterCompile`, and before the module is optimized. */
  finishModule(module: BinaryenModule): void {
    const { program, toolchain } = this.context;
    this.imports.renameDuplicates(module);
    if (
      (this.types.hasCrossingReferences || this.waiting.isUsed) &&
      !program.options.exportMemory
    ) {
      module.addMemoryExport(toolchain.as.CommonNames.DefaultMemory, HIDDEN_MEMORY);
    }
  }

  /**
   * Describes the finished binary. A transform or an optimization may have removed some exports and
   * imports.
   */
  describe(binary: Uint8Array, recursing: string[]): Boundary {
    const { program } = this.context;
    const externals = readExternals(binary);
    this.imports.markOptional(this.needed);
    const described = [...this.imports.described, ...this.types.exports.callbacks].map((entry) => ({
      ...entry,
      unused: !externals.imports.some(
        ({ module, name }) => module === entry.module && name === entry.key,
      ),
    }));
    const unbound = externals.imports
      .filter(
        ({ module, name }) =>
          ![COUNT_IMPORT.module, RESERVE_IMPORT.module].includes(module) &&
          !described.some((entry) => entry.module === module && entry.key === name),
      )
      .map((external): HostImport => ({
        ...external,
        key: external.name,
        value: { kind: "unbound", external },
      }));
    const header = program.OBJECTInstance;
    const names = new Set(externals.exports.map(({ name }) => name));
    const has = (name: string): boolean => names.has(name);
    const exports = remainingMembers(this.exports, has);
    const taken = new Set(exports.map(({ name }) => name));
    const opaqueNames = assignClassIds(this.context, this.types, this.members);
    return {
      references: this.types.references,
      classes: this.members.classes.map((bound) => ({
        ...bound,
        construct: remainingCall(bound.construct, has),
        members: remainingMembers(bound.members, has),
        statics: remainingMembers(bound.statics, has),
      })),
      exports,
      typeExports: this.members.typeExports,
      unbound: externals.exports.filter(
        ({ name }) =>
          !this.exporter.names.has(name) &&
          !taken.has(name) &&
          !/^__(asc_|setArgumentsLength)/.test(name),
      ),
      imports: [...described, ...unbound],
      opaqueNames,
      collectsAnytime: ascRuntimeOf(this.context.job) === "incremental",
      header: {
        id: header.offsetof("rtId") - header.nextMemoryOffset,
        size: header.offsetof("rtSize") - header.nextMemoryOffset,
      },
      memory: externals.exports.find(({ kind }) => kind === "memory")?.name,
      start: has(START) ? START : undefined,
      unwinding: exportsWritingSameGlobals(binary, UNWIND),
      recursing: recursing.filter(has),
      waiting: this.waiting.describe(),
    };
  }
}
