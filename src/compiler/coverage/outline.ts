// Lists the statements, functions and branches of a source, by the rules that istanbul applies to
// TypeScript. It works on the syntax tree, so it also lists the code that asc never compiles.
import type { Branch, FileOutline, Location } from "../../protocol/coverage.js";
import type { Asc, AscModule } from "../asc/types.js";
import { childrenOf, withoutParentheses } from "../asc/syntax-tree.js";
import { type Hint, readHints } from "./hints.js";

/** When a counter goes up. */
export type Trigger =
  /** A statement, an expression or a case of a `switch` starts. */
  | { on: "start"; node: Asc.Node }
  /** An `if` without `else` finds its condition false. */
  | { on: "skip"; node: Asc.IfStatement };

export type OnCounter = (
  trigger: Trigger,
  kind: "s" | "f" | "b",
  index: number,
  path?: number,
) => void;

class Outliner {
  readonly outline: Omit<FileOutline, "file"> = { statements: [], functions: [], branches: [] };
  private readonly hints: Map<number, Hint>;

  constructor(
    private readonly as: AscModule,
    private readonly source: Asc.Source,
    private readonly onCounter: OnCounter,
    private readonly isOriginal: (node: Asc.Node) => boolean,
  ) {
    this.hints = readHints(source.text);
  }

  visit(node: Asc.Node): void {
    const { as } = this;
    if (this.isIgnored(node) || node instanceof as.DecoratorNode) return;
    if (!this.isOriginal(node)) return this.visitChildren(node);

    if (this.isStatement(node)) this.addStatement(node);
    if (node instanceof as.IfStatement) return this.visitIf(node);
    if (node instanceof as.ForStatement) return this.visitFor(node);
    if (node instanceof as.FunctionDeclaration) return this.visitFunction(node);
    if (this.isLogical(node)) return this.visitLogical(node);
    if (node instanceof as.SwitchStatement) this.addBranch("switch", node, node.cases);
    else if (node instanceof as.TernaryExpression)
      this.addBranch("cond-expr", node, [node.ifThen, node.ifElse]);
    else if (node instanceof as.ParameterNode && node.initializer)
      this.addBranch("default-arg", node, [node.initializer]);
    else if (
      (node instanceof as.VariableDeclaration || node instanceof as.FieldDeclaration) &&
      node.initializer
    )
      this.addStatement(node.initializer);
    this.visitChildren(node);
  }

  visitChildren(node: Asc.Node): void {
    const children = childrenOf(node).sort(
      (first, second) => first.range.start - second.range.start,
    );
    for (const child of children) this.visit(child);
  }

  private isIgnored(node: Asc.Node): boolean {
    return node.range.source === this.source && this.hints.get(this.startOf(node)) === "next";
  }

  /** asc starts the range of a case at the token before it. */
  private startOf(node: Asc.Node): number {
    const { start } = node.range;
    if (!(node instanceof this.as.SwitchCase)) return start;
    const { text } = this.source;
    return node.label
      ? text.lastIndexOf("case", node.label.range.start)
      : start + text.slice(start).search(/\bdefault\s*:/);
  }

  /** A block does not count as a statement. A declaration counts through its initial value. */
  private isStatement(node: Asc.Node): boolean {
    const { as } = this;
    // prettier-ignore
    return [
      as.BreakStatement, as.ContinueStatement, as.DoStatement, as.ExpressionStatement, as.ForStatement,
      as.ForOfStatement, as.IfStatement, as.ReturnStatement, as.SwitchStatement, as.ThrowStatement,
      as.TryStatement, as.VoidStatement, as.WhileStatement,
    ].some((Class) => node instanceof Class);
  }

  private isLogical(node: Asc.Node): node is Asc.BinaryExpression {
    const { BinaryExpression, Token } = this.as;
    return (
      node instanceof BinaryExpression &&
      [Token.Ampersand_Ampersand, Token.Bar_Bar].includes(node.operator)
    );
  }

  private visitIf(node: Asc.IfStatement): void {
    const hint = this.hints.get(node.range.start);
    const { condition, ifTrue, ifFalse } = node;
    const paths: [Trigger, Location][] = [];
    if (hint !== "if") paths.push([{ on: "start", node: ifTrue }, this.locate(node)]);
    if (hint !== "else" && ifFalse)
      paths.push([{ on: "start", node: ifFalse }, this.locate(ifFalse)]);
    else if (hint !== "else")
      paths.push([
        { on: "skip", node },
        { start: {}, end: {} },
      ]);
    this.addPaths("if", node, paths);
    this.visit(condition);
    if (hint !== "if") this.visit(ifTrue);
    if (hint !== "else" && ifFalse) this.visit(ifFalse);
  }

  /** asc parses `i = 0` at the start of a `for` as a statement. To istanbul, it is an expression. */
  private visitFor({ initializer, condition, incrementor, body }: Asc.ForStatement): void {
    const first =
      initializer instanceof this.as.ExpressionStatement ? initializer.expression : initializer;
    for (const part of [first, condition, incrementor, body]) if (part) this.visit(part);
  }

  private visitFunction(node: Asc.FunctionDeclaration): void {
    const { as, outline } = this;
    if (!node.body) return;
    const body =
      node.body instanceof as.ExpressionStatement
        ? withoutParentheses(as, node.body.expression)
        : node.body;
    const index = outline.functions.length;
    const hasName = node.name.text !== "" && !(node instanceof as.MethodDeclaration);
    const { start } = node.range;
    const loc = this.locate(body);
    outline.functions.push({
      name: hasName ? node.name.text : `(anonymous_${index})`,
      decl: hasName ? this.locate(node.name) : this.between(start, start + 1),
      loc,
      line: loc.start.line,
    });
    this.onCounter({ on: "start", node: body }, "f", index);
    for (const parameter of node.signature.parameters) this.visit(parameter);
    // The expression that an arrow function returns counts as a statement.
    if (body !== node.body) this.addStatement(body);
    this.visit(body);
  }

  /** A chain of `&&` and `||` is one branch, with a path for each operand. */
  private visitLogical(node: Asc.BinaryExpression): void {
    const operandsOf = (part: Asc.Node): Asc.Node[] => {
      const inner = withoutParentheses(this.as, part);
      if (!this.isLogical(inner)) return [inner];
      return this.isIgnored(inner) ? [] : [inner.left, inner.right].flatMap(operandsOf);
    };
    const operands = operandsOf(node);
    this.addBranch("binary-expr", node, operands);
    for (const operand of operands) this.visit(operand);
  }

  private addStatement(given: Asc.Node): void {
    const node = withoutParentheses(this.as, given);
    if (!this.isOriginal(node)) return;
    const index = this.outline.statements.push(this.locate(node)) - 1;
    this.onCounter({ on: "start", node }, "s", index);
  }

  private addBranch(type: Branch["type"], node: Asc.Node, paths: Asc.Node[]): void {
    const counted = paths
      .map((path) => withoutParentheses(this.as, path))
      .filter((path) => this.isOriginal(path) && !this.isIgnored(path));
    this.addPaths(
      type,
      node,
      counted.map((path) => [{ on: "start", node: path }, this.locate(path)]),
    );
  }

  private addPaths(type: Branch["type"], node: Asc.Node, paths: [Trigger, Location][]): void {
    if (paths.length === 0) return;
    const loc = this.locate(node);
    const locations = paths.map(([, location]) => location);
    const index = this.outline.branches.push({ type, loc, locations, line: loc.start.line }) - 1;
    paths.forEach(([trigger], path) => this.onCounter(trigger, "b", index, path));
  }

  /** asc leaves a statement's semicolon out of its range. */
  private locate(node: Asc.Node): Location {
    const { end } = node.range;
    const hasSemicolon = this.isStatement(node) && this.source.text[end] === ";";
    return this.between(this.startOf(node), hasSemicolon ? end + 1 : end);
  }

  private between(start: number, end: number): Location {
    const { source } = this;
    const at = (position: number): Location["start"] => ({
      line: source.lineAt(position),
      column: source.columnAt() - 1,
    });
    return { start: at(start), end: at(end) };
  }
}

/** `isOriginal` says whether a node was in the file, and was not added by a transform. */
export function outlineSource(
  as: AscModule,
  source: Asc.Source,
  onCounter: OnCounter = () => {},
  isOriginal: (node: Asc.Node) => boolean = () => true,
): Omit<FileOutline, "file"> {
  const outliner = new Outliner(as, source, onCounter, isOriginal);
  outliner.visitChildren(source);
  return outliner.outline;
}
