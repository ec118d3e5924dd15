// Lets the functions between a `@js.promise` export and a `@js.promise` import wait, and no others.
import { UserError } from "../../common/errors.js";
import type { Boundary } from "../../protocol/boundary.js";
import type { BinaryenModule } from "../asc/types.js";
import { CallGraph } from "../ir/call-graph.js";
import { forEachExpression } from "../ir/walk.js";
import type { ProgramContext } from "../program-context.js";
import { asyncify, runsAsyncifyItself } from "./asyncify.js";
import { exportPostponeCollection } from "./collection.js";
import { PromiseMarks } from "./marks.js";

export class WaitingFunctions {
  readonly marks: PromiseMarks;
  /** The marked exports by their names in the binary, and the marked imports by their internal names. */
  readonly exports = new Set<string>();
  readonly imports = new Set<string>();
  /** Set after optimizing: the exports that can call a marked import, directly or not. */
  private reachingImports: string[] = [];
  private savesFrames = false;
  /** Why the module cannot wait. It is thrown later, because asc takes an exception here for a crash. */
  private refusal?: string;

  constructor(private readonly context: ProgramContext) {
    this.marks = new PromiseMarks(context);
  }

  get isUsed(): boolean {
    return this.exports.size + this.imports.size > 0;
  }

  /** Call this once all code is generated. */
  finishCode(): void {
    this.marks.reportUnexported();
    if (this.isUsed) exportPostponeCollection(this.context);
  }

  /** Call this after asc has optimized, when there are the fewest functions. */
  asyncify(binary: BinaryenModule): void {
    if (!this.isUsed) return;
    const { program } = this.context;
    if (runsAsyncifyItself(this.context))
      this.refusal =
        "this project runs Binaryen's Asyncify itself, and a module can do that only once. Use one or the other";
    if (program.options.sharedMemory)
      this.refusal =
        'a call that starts to wait uses a part of the memory for a moment, which other threads would see. Remove "sharedMemory"';
    this.apply(binary);
  }

  describe(): Boundary["waiting"] {
    const { refusal, reachingImports, savesFrames } = this;
    if (refusal)
      throw new UserError(
        `${this.context.job.entry}: @js.promise cannot be used here, because ${refusal}.`,
      );
    return this.isUsed ? { reachingImports, savesFrames } : undefined;
  }

  private apply(binary: BinaryenModule): void {
    const { binaryen } = this.context.toolchain;
    const graph = new CallGraph(this.context, undefined, { followsSharedTable: true });
    const imports = [...this.imports].filter((name) => graph.functions.has(name));
    const above = graph.withCallers(imports);
    const exported = Array.from({ length: binary.getNumExports() }, (_, index) =>
      binaryen.getExportInfo(binary.getExportByIndex(index)),
    ).filter(({ kind, value }) => kind === binaryen.ExternalFunction && above.has(value));
    this.reachingImports = exported.map(({ name }) => name);
    const entries = exported.filter(({ name }) => this.exports.has(name)).map(({ value }) => value);
    const between = [...graph.withCallees(entries)].filter(
      (name) => above.has(name) && !imports.includes(name),
    );
    const unsupported = between.find((name) => this.usesReferenceTypes(name));
    if (unsupported)
      this.refusal = `${unsupported} has a value of a type such as externref, which cannot be saved during a wait`;
    this.savesFrames = between.length > 0 && !this.refusal;
    if (this.savesFrames) asyncify(this.context, binary, between, imports);
  }

  private usesReferenceTypes(name: string): boolean {
    const { as } = this.context.toolchain;
    const { None, Unreachable, I32, I64, F32, F64, V128 } = as.TypeRef;
    const plain: number[] = [None, Unreachable, I32, I64, F32, F64, V128];
    const types = new Set<number>();
    const func = this.context.generator.module.getFunction(name);
    forEachExpression(
      this.context,
      (expression) => void types.add(as.getExpressionType(expression)),
      func,
    );
    return [...types].some((type) => !plain.includes(type));
  }
}
