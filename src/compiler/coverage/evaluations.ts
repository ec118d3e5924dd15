// Records which instructions asc generates for each statement and expression that has a counter.
//
// The counters are added only after all code is generated. asc reads its own instructions to evaluate
// constants and to narrow nullable types, so adding them earlier would change which programs compile.
// Until then, a statement has a placeholder with no effect.
//
// Relies on asc compiling each node through one of the events that this subscribes to.
import type { Asc } from "../asc/types.js";
import { withoutParentheses } from "../asc/syntax-tree.js";
import { apiOf } from "../ir/binaryen-api.js";
import type { ProgramContext } from "../program-context.js";

/** The indexes of the counters, for each kind of `Trigger` and each node. */
export type CountersByNode = Record<"start" | "skip", Map<Asc.Node, number[]>>;

/** One compilation of a node. A generic or `@inline` function has several for each of its nodes. */
export interface Evaluation {
  /** The instruction that runs whenever the node does. asc may later replace it with a constant. */
  instruction: number;
  isPlaceholder: boolean;
  counters: number[];
  /** What was compiled as a part of it, into the same function. */
  parts: Evaluation[];
  target: Asc.Function;
}

export class Evaluations {
  /** Those that are no part of another: statements of functions, and initial values. */
  readonly outermost: Evaluation[] = [];
  /** A placeholder in the top-level code, which runs once when the module starts. */
  start?: number;
  private current?: Evaluation;

  /** Make this before any code is generated. */
  constructor(
    private readonly context: ProgramContext,
    private readonly sources: Set<Asc.Source>,
    private readonly counters: CountersByNode,
  ) {
    this.watchExpressions();
    this.watchStatements();
    this.watchBlocks();
    this.watchTopLevel();
  }

  private record(counters: number[], compile?: () => number): Evaluation {
    const { module, currentFlow } = this.context.generator;
    const target = currentFlow.targetFunction;
    const outer = this.current;
    const evaluation: Evaluation = {
      instruction: 0,
      isPlaceholder: !compile,
      counters,
      parts: [],
      target,
    };
    (outer?.target === target ? outer.parts : this.outermost).push(evaluation);
    evaluation.instruction = compile
      ? this.within(evaluation, compile)
      : module.drop(module.i32(0));
    return evaluation;
  }

  private within<Result>(evaluation: Evaluation | undefined, compile: () => Result): Result {
    const outer = this.current;
    this.current = evaluation;
    const result = compile();
    this.current = outer;
    return result;
  }

  private watchExpressions(): void {
    const { hooks, toolchain } = this.context;
    hooks.on("expression", (compile, node, ...rest) => {
      if (!this.sources.has(node.range.source)) return compile(node, ...rest);
      const counters = this.counters.start.get(withoutParentheses(toolchain.as, node)) ?? [];
      return this.record(counters, () => compile(node, ...rest)).instruction;
    });
  }

  private watchStatements(): void {
    const { generator, hooks, toolchain } = this.context;
    const { as } = toolchain;
    hooks.on("statement", (compile, node) => {
      if (!this.sources.has(node.range.source) || node instanceof as.BlockStatement)
        return compile(node);
      const evaluation = this.record(this.counters.start.get(node) ?? []);
      const statement = node instanceof as.SwitchStatement ? this.withCaseStarts(node) : node;
      const compiled = this.within(evaluation, () => compile(statement));
      const after = this.within(evaluation, () => this.countSkip(node, compiled));
      return generator.module.block(null, [evaluation.instruction, compiled, ...after]);
    });
  }

  /** Returns a copy in which each case starts with an empty statement that has the case's counter. */
  private withCaseStarts({ condition, cases, range }: Asc.SwitchStatement): Asc.SwitchStatement {
    const { Node } = this.context.toolchain.as;
    const copies = cases.map((original) => {
      const start = Node.createEmptyStatement(original.range);
      this.counters.start.set(start, this.counters.start.get(original) ?? []);
      return Node.createSwitchCase(original.label, [start, ...original.statements], original.range);
    });
    return Node.createSwitchStatement(condition, copies, range);
  }

  /**
   * Gives an `if` the `else` that it does not have. Adding one to the syntax tree would change how asc
   * narrows types. Returns the placeholders that go after the statement.
   */
  private countSkip(node: Asc.Node, compiled: number): number[] {
    const counters = this.counters.skip.get(node);
    if (!counters) return [];
    const { toolchain } = this.context;
    const { ExpressionId, getExpressionId } = toolchain.as;
    const { instruction } = this.record(counters);
    const kind = getExpressionId(compiled) as number;
    if (kind === ExpressionId.If) apiOf(toolchain)._BinaryenIfSetIfFalse(compiled, instruction);
    // For a condition that is always true asc generates a block, and for one that is always false no more than the condition.
    return kind === ExpressionId.If || kind === ExpressionId.Block ? [] : [instruction];
  }

  /** asc often compiles a block's statements without the block itself. */
  private watchBlocks(): void {
    const { hooks, toolchain } = this.context;
    const blocks = new Map<Asc.Statement[], number[]>();
    for (const [node, counters] of this.counters.start)
      if (node instanceof toolchain.as.BlockStatement) blocks.set(node.statements, counters);
    hooks.on("statements", (compile, statements, given) => {
      const counters = blocks.get(statements);
      const compiled = given ?? [];
      if (counters) compiled.push(this.record(counters).instruction);
      return compile(statements, compiled);
    });
  }

  private watchTopLevel(): void {
    const { hooks } = this.context;
    hooks.on("topLevelStatement", (compileTopLevel, node, body) => {
      if (this.sources.has(node.range.source) && this.start === undefined)
        body.push((this.start = this.record([]).instruction));
      compileTopLevel(node, body);
    });
    // A global is compiled where it is first used, but its value is no part of that code.
    hooks.on("global", (next, global) => this.within(undefined, () => next(global)));
  }
}
