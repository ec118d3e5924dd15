// The smallest and the largest value that an integer expression can have.
import type { Asc } from "../../asc/types.js";
import { type Code, type Operation, textOf } from "../code.js";

export type Range = readonly [min: number, max: number];

const ANY: Range = [-Infinity, Infinity];

export function limitsOf(type: Asc.Type | undefined): Range {
  if (!type?.isIntegerValue) return ANY;
  const count = 2 ** type.size;
  return type.isSignedIntegerValue ? [-count / 2, count / 2 - 1] : [0, count - 1];
}

export const isWithin = (inner: Range, outer: Range): boolean =>
  inner[0] >= outer[0] && inner[1] <= outer[1];

const spanOf = (values: number[]): Range => [Math.min(...values), Math.max(...values)];

/** These have their extremes where their operands have theirs. */
const MONOTONIC: Record<string, ((a: number, b: number) => number) | undefined> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "<<": (a, b) => a * 2 ** b,
  ">>": (a, b) => Math.floor(a / 2 ** b),
};

function combine(operator: string, left: Range, right: Range): Range {
  const isPositive = left[0] >= 0 && right[0] >= 0;
  const apply = MONOTONIC[operator === ">>>" && isPositive ? ">>" : operator];
  if (apply) return spanOf(left.flatMap((a) => right.map((b) => apply(a, b))));
  if (operator === "&")
    return isPositive ? [0, Math.min(left[1], right[1])] : left[0] >= 0 ? left : maskOf(right);
  if (!isPositive) return ANY;
  if (operator === "**") return [0, left[1] ** right[1]];
  if (operator === "%") return [0, Math.min(left[1], right[1] - 1)];
  if (operator === "/")
    return [Math.trunc(left[0] / (right[1] || 1)), Math.trunc(left[1] / (right[0] || 1))];
  if (operator !== "|" && operator !== "^") return ANY;
  return [0, 2 ** Math.ceil(Math.log2(Math.max(left[1], right[1]) + 1)) - 1];
}

const maskOf = (range: Range): Range => (range[0] >= 0 ? [0, range[1]] : ANY);

/** `smaller + gap <= larger` */
interface Comparison {
  smaller: Asc.Node;
  larger: Asc.Node;
  gap: number;
}

export class Ranges {
  private readonly known = new Map<Asc.Node, Range>();

  constructor(private readonly code: Code) {}

  /** The values that an expression has in AssemblyScript. */
  of(given: Asc.Node): Range {
    const node = this.code.inner(given);
    let range = this.known.get(node);
    if (!range) {
      const limits = limitsOf(this.code.typeOf(node));
      // A constant can be declared in terms of itself.
      this.known.set(node, limits);
      const exact = this.exact(node);
      this.known.set(node, (range = isWithin(exact, limits) ? exact : limits));
    }
    return range;
  }

  constantOf(node: Asc.Node | undefined): number | undefined {
    const [min, max] = node ? this.of(node) : ANY;
    return min === max ? min : undefined;
  }

  /** The values that an expression would have if its last step could not overflow. */
  exact(node: Asc.Node): Range {
    const { code } = this;
    const { as } = code;
    if (node instanceof as.IntegerLiteralExpression || node instanceof as.FloatLiteralExpression)
      return spanOf([Number(textOf(node).replaceAll("_", ""))]);
    const operation = code.operationOf(node);
    if (operation) return this.ofOperation(node, operation);
    const declared = code.declarationOf(node);
    const isConstant =
      declared instanceof as.VariableDeclaration && declared.is(as.CommonFlags.Const);
    const only = isConstant ? declared.initializer : code.castOperandOf(node);
    const sources = only ? [only] : code.sourcesOf(node);
    if (sources.length > 0) return spanOf(sources.flatMap((each) => this.of(each)));
    return node instanceof as.PropertyAccessExpression && node.property.text === "length"
      ? [0, 2 ** 31 - 1]
      : ANY;
  }

  private ofOperation(node: Asc.Node, { operator, left, right, assigns }: Operation): Range {
    // asc compiles `-1` as one literal, so its operand has no type.
    if (!right && !assigns) return operator === "-" ? combine("-", [0, 0], this.of(left)) : ANY;
    const comparisons = this.comparisonsAt(node);
    const bounded = (operand: Asc.Node): Range => {
      let [min, max] = this.of(operand);
      for (const { smaller, larger, gap } of comparisons) {
        if (textOf(smaller) === textOf(operand)) max = Math.min(max, this.of(larger)[1] - gap);
        if (textOf(larger) === textOf(operand)) min = Math.max(min, this.of(smaller)[0] + gap);
      }
      return [min, max];
    };
    const [min, max] = combine(operator, bounded(left), right ? bounded(right) : [1, 1]);
    const isOrdered = ({ smaller, larger }: Comparison): boolean =>
      textOf(larger) === textOf(left) && textOf(smaller) === (right && textOf(right));
    return [operator === "-" && comparisons.some(isOrdered) ? Math.max(min, 0) : min, max];
  }

  /** What the conditions around a node, and the early exits before it, have established. */
  private comparisonsAt(node: Asc.Node): Comparison[] {
    const { code } = this;
    const { as } = code;
    const parent = code.parentOf(node);
    if (!parent) return [];
    const found = this.comparisonsAt(parent);
    const { condition, ifFalse, ifElse, statements } = parent as Partial<
      Asc.IfStatement & Asc.TernaryExpression & Asc.BlockStatement
    >;
    if (condition && node.range.start >= condition.range.end) {
      const otherwise = ifFalse ?? ifElse;
      found.push(...this.comparisonsIn(condition, !otherwise || code.inner(otherwise) !== node));
    }
    const { operator, left, right } = code.operationOf(parent) ?? {};
    if (left && right === node && (operator === "&&" || operator === "||"))
      found.push(...this.comparisonsIn(left, operator === "&&"));
    for (const earlier of statements?.slice(0, statements.indexOf(node)) ?? []) {
      if (earlier instanceof as.IfStatement && this.exits(earlier.ifTrue))
        found.push(...this.comparisonsIn(earlier.condition, false));
    }
    return found;
  }

  private exits(statement: Asc.Node | undefined): boolean {
    const { as } = this.code;
    if (statement instanceof as.BlockStatement) return this.exits(statement.statements.at(-1));
    return [as.ReturnStatement, as.ThrowStatement, as.BreakStatement, as.ContinueStatement].some(
      (kind) => statement instanceof kind,
    );
  }

  private comparisonsIn(condition: Asc.Node, holds: boolean): Comparison[] {
    const { operator = "", left, right } = this.code.operationOf(this.code.inner(condition)) ?? {};
    if (left && operator === "!") return this.comparisonsIn(left, !holds);
    if (!left || !right) return [];
    if (operator === (holds ? "&&" : "||"))
      return [left, right].flatMap((each) => this.comparisonsIn(each, holds));
    if (!/^[<>]=?$/.test(operator)) return [];
    const [smaller, larger] = operator.startsWith("<") === holds ? [left, right] : [right, left];
    return [{ smaller, larger, gap: operator.endsWith("=") === holds ? 0 : 1 }];
  }
}
