// Adds coverage counters to a program. Each is a call of an imported function with its index.
import { COUNT_IMPORT, type Coverage } from "../../protocol/coverage.js";
import type { Asc } from "../asc/types.js";
import { forEachExpression } from "../ir/walk.js";
import { type ProgramContext, userSources } from "../program-context.js";
import { type CountersByNode, type Evaluation, Evaluations } from "./evaluations.js";
import { ignoresFile } from "./hints.js";
import { type OnCounter, outlineSource } from "./outline.js";

const COUNT_FUNCTION = "~asc-loader/count";

function append<Key>(map: Map<Key, number[]>, key: Key, counters: number[]): void {
  if (counters.length > 0) map.set(key, [...(map.get(key) ?? []), ...counters]);
}

function countersWithin({ counters, parts }: Evaluation): number[] {
  return [...counters, ...parts.flatMap(countersWithin)];
}

export class Counters {
  readonly coverage: Coverage = { files: [], counters: [] };
  private readonly evaluations: Evaluations;

  /**
   * Make this before any code is generated.
   * `originalNodes`: if there are transforms, the nodes from before they ran.
   */
  constructor(
    private readonly context: ProgramContext,
    originalNodes: Set<object> | undefined,
  ) {
    const { toolchain } = context;
    const { files, counters } = this.coverage;
    const byNode: CountersByNode = { start: new Map(), skip: new Map() };
    const onCounter: OnCounter = ({ on, node }, kind, index, path = 0) =>
      append(byNode[on], node, [counters.push([files.length, kind, index, path]) - 1]);
    const isOriginal = (node: Asc.Node): boolean => originalNodes?.has(node) ?? true;

    const sources = new Set<Asc.Source>();
    for (const [source, file] of userSources(context)) {
      if (/(^|\/)node_modules\//.test(file) || ignoresFile(source.text)) continue;
      sources.add(source);
      files.push({ file, ...outlineSource(toolchain.as, source, onCounter, isOriginal) });
    }
    this.evaluations = new Evaluations(context, sources, byNode);
  }

  /** Call this once all code is generated, and before any pass has rewritten it. */
  addCalls(): void {
    const { module } = this.context.generator;
    const { TypeRef, getExpressionType } = this.context.toolchain.as;
    const counters = this.placeCounters();
    module.addFunctionImport(
      COUNT_FUNCTION,
      COUNT_IMPORT.module,
      COUNT_IMPORT.name,
      TypeRef.I32,
      TypeRef.None,
    );

    forEachExpression(this.context, (instruction) => {
      const calls = counters
        .get(instruction)
        ?.map((index) => module.call(COUNT_FUNCTION, [module.i32(index)], TypeRef.None));
      return calls && module.block(null, [...calls, instruction], getExpressionType(instruction));
    });
  }

  /** Returns the counters that go before each instruction. */
  private placeCounters(): Map<number, number[]> {
    const { module } = this.context.generator;
    const { ExpressionRunnerFlags: Flags } = this.context.toolchain.as;
    const used = new Set<number>();
    forEachExpression(this.context, (instruction) => void used.add(instruction));
    const placed = new Map<number, number[]>();

    // `enclosing` is the instruction of the code around the evaluation, unless asc has dropped that.
    const place = (evaluation: Evaluation, enclosing: number | undefined): void => {
      const { instruction, isPlaceholder, counters, parts } = evaluation;
      const isUsed = used.has(instruction);
      if (isUsed) append(placed, instruction, counters);
      else if (enclosing && !isPlaceholder) {
        // asc has replaced a constant expression with its value. It compiles only the branches that
        // such an expression takes, so all of it counts as run.
        if (module.runExpression(instruction, Flags.PreserveSideeffects))
          return append(placed, enclosing, countersWithin(evaluation));
        if (module.runExpression(instruction, Flags.Default)) append(placed, enclosing, counters);
      }
      for (const part of parts) place(part, isUsed ? instruction : undefined);
    };
    const { outermost, start } = this.evaluations;
    for (const evaluation of outermost) place(evaluation, start);
    return placed;
  }
}
