// Questions about the user's syntax tree. Parentheses are skipped in every answer.
import { childrenOf, withoutParentheses } from "../asc/syntax-tree.js";
import type { Asc, AscModule } from "../asc/types.js";
import type { RecordedTypes } from "./recorded-types.js";

export interface Operation {
  /** For `+=` and `++`, this is "+". */
  operator: string;
  left: Asc.Node;
  /** Absent if the operator is unary. */
  right?: Asc.Node;
  /** Whether the result is stored in `left`. */
  assigns: boolean;
}

export type Variable = Asc.VariableDeclaration;

export const BITWISE_OPERATORS = ["&", "|", "^", "~", "<<", ">>", ">>>"];
const ASSIGNMENTS = new Set("= ++ -- += -= *= /= %= **= &= |= ^= <<= >>= >>>=".split(" "));
const CONVERSION = /^([iu](8|16|32|64|size)|f32|f64|bool)$/;

export const textOf = (node: Asc.Node): string => node.range.toString();

const contains = (outer: Asc.Range, inner: Asc.Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

export class Code {
  /** The nodes of each top-level statement that has been looked at. */
  private readonly nodes = new Map<Asc.Node, Asc.Node[]>();
  private readonly parents = new Map<Asc.Node, Asc.Node>();

  constructor(
    readonly as: AscModule,
    private readonly program: Asc.Program,
    readonly types: RecordedTypes,
  ) {}

  inner(node: Asc.Node): Asc.Node {
    return withoutParentheses(this.as, node);
  }

  typeOf(node: Asc.Node): Asc.Type | undefined {
    return this.types.get(this.inner(node))?.type;
  }

  /** The name of an object's class, without type arguments. */
  classOf(node: Asc.Node): string | undefined {
    return this.typeOf(node)?.getClass()?.prototype.name;
  }

  /** The type of the elements of an array of any kind. */
  elementOf(array: Asc.Node): Asc.Type | undefined {
    const getter = this.typeOf(array)?.getClass()?.lookupOverload(this.as.OperatorKind.IndexedGet);
    return getter?.signature.returnType;
  }

  /** The nodes of the top-level statement around a range, each before its children. */
  nodesAround(range: Asc.Range): Asc.Node[] {
    const statement = range.source.statements.find((each) => contains(each.range, range));
    return statement ? this.nodesOf(statement) : [];
  }

  /** The innermost node that has all of a range. */
  nodeAt(range: Asc.Range): Asc.Node | undefined {
    const node = this.nodesAround(range).findLast((each) => contains(each.range, range));
    return node && this.inner(node);
  }

  /** A top-level statement has none, and neither has a node that a transform has generated. */
  parentOf(node: Asc.Node): Asc.Node | undefined {
    if (!this.parents.has(node)) this.nodesAround(node.range);
    const parent = this.parents.get(node);
    return parent instanceof this.as.ParenthesizedExpression ? this.parentOf(parent) : parent;
  }

  /** The innermost node of a class that is around `node`. */
  enclosing<Found>(
    node: Asc.Node,
    kind: abstract new (...values: never[]) => Found,
  ): Found | undefined {
    const parent = this.parentOf(node);
    return parent instanceof kind ? parent : parent && this.enclosing(parent, kind);
  }

  operationOf(node: Asc.Node | undefined): Operation | undefined {
    const { BinaryExpression, UnaryExpression, operatorTokenToString } = this.as;
    if (!(node instanceof BinaryExpression || node instanceof UnaryExpression)) return undefined;
    const written = operatorTokenToString(node.operator);
    const assigns = ASSIGNMENTS.has(written);
    const operator = assigns && written !== "=" ? written.slice(0, -1) : written;
    return node instanceof BinaryExpression
      ? { operator, assigns, left: this.inner(node.left), right: this.inner(node.right) }
      : { operator, assigns, left: this.inner(node.operand) };
  }

  /** What a call calls, as it is written: "Math.min". */
  calleeOf(node: Asc.Node | undefined): string {
    return node instanceof this.as.CallExpression ? textOf(node.expression) : "";
  }

  /** The parts of `receiver.name(...values)`. */
  methodCallOf(
    node: Asc.Node | undefined,
  ): { receiver: Asc.Node; name: string; values: Asc.Node[] } | undefined {
    if (!(node instanceof this.as.CallExpression)) return undefined;
    const callee = node.expression;
    if (!(callee instanceof this.as.PropertyAccessExpression)) return undefined;
    return { receiver: callee.expression, name: callee.property.text, values: node.args };
  }

  /** The operand of `<T>x`, `x as T` or `i32(x)`. */
  castOperandOf(node: Asc.Node | undefined): Asc.Node | undefined {
    if (node instanceof this.as.AssertionExpression && node.toType) return node.expression;
    return CONVERSION.test(this.calleeOf(node)) ? (node as Asc.CallExpression).args[0] : undefined;
  }

  /** The expressions that give their value to this one unchanged: its branches, for example. */
  sourcesOf(node: Asc.Node): Asc.Node[] {
    if (node instanceof this.as.TernaryExpression) return [node.ifThen, node.ifElse];
    const passesOn = /^(unchecked|inline\.always)$/.test(this.calleeOf(node));
    return passesOn ? (node as Asc.CallExpression).args : [];
  }

  /** The declaration of a name, or of a member of an object. */
  declarationOf(node: Asc.Node): Asc.Node | undefined {
    const { as } = this;
    if (node instanceof as.VariableDeclaration) return node;
    if (node instanceof as.IdentifierExpression) {
      for (let scope = this.parentOf(node); scope; scope = this.parentOf(scope)) {
        const found = this.declaredIn(scope).find(({ name }) => name.text === node.text);
        if (found) return found;
      }
    }
    return this.lookUp(node)?.declaration;
  }

  /** The variable of this file that a node is or names, if its type is inferred. */
  inferredVariableOf(node: Asc.Node | undefined): Variable | undefined {
    const found = node && this.declarationOf(node);
    const isInferred = found instanceof this.as.VariableDeclaration && !found.type;
    return isInferred && found.range.source === node?.range.source ? found : undefined;
  }

  /** The type that the author has written for a variable, a field or the result of a call. */
  annotationOf(node: Asc.Node): Asc.Node | undefined {
    const { as } = this;
    const found = this.declarationOf(node instanceof as.CallExpression ? node.expression : node);
    const type =
      found instanceof as.FunctionDeclaration
        ? found.signature.returnType
        : (found as Variable | undefined)?.type;
    return type && !type.range.source.isLibrary && textOf(type) ? type : undefined;
  }

  /** Each use of a variable's name in its file, apart from the declaration. */
  mentionsOf(variable: Variable): Asc.Node[] {
    const { name, range } = variable;
    const isGlobal = !this.parentOf(this.parentOf(variable) ?? variable);
    const nodes = isGlobal
      ? range.source.statements
          .filter((statement) => textOf(statement).includes(name.text))
          .flatMap((statement) => this.nodesOf(statement))
      : this.nodesAround(range);
    return nodes.filter(
      (node) =>
        node !== name &&
        (node as Asc.IdentifierExpression).text === name.text &&
        this.declarationOf(node) === variable,
    );
  }

  /** Where a value is stored: a declaration, or the left side of an assignment. */
  targetOf(value: Asc.Node): Asc.Node | undefined {
    const own = this.operationOf(value);
    if (own?.assigns) return own.left;
    const parent = this.parentOf(value);
    if (parent instanceof this.as.VariableDeclaration) return parent;
    const operation = this.operationOf(parent);
    return operation?.operator === "=" && operation.right === value ? operation.left : undefined;
  }

  /** What a name stands for at the top of its file, or a member of an object or a namespace. */
  private lookUp(node: Asc.Node): Asc.DeclaredElement | null | undefined {
    if (node instanceof this.as.PropertyAccessExpression) {
      const owner = this.typeOf(node.expression)?.getClass() ?? this.lookUp(node.expression);
      return owner?.getMember(node.property.text);
    }
    if (!(node instanceof this.as.IdentifierExpression)) return undefined;
    const file = this.program.filesByName.get(node.range.source.internalPath);
    return file?.lookup(node.text) as Asc.DeclaredElement | null | undefined;
  }

  private declaredIn(scope: Asc.Node): (Asc.ParameterNode | Variable)[] {
    const { FunctionDeclaration, VariableStatement } = this.as;
    if (scope instanceof FunctionDeclaration) return scope.signature.parameters;
    const { statements, initializer } = scope as Partial<Asc.BlockStatement & Asc.ForStatement>;
    return (statements ?? [initializer]).flatMap((each) =>
      each instanceof VariableStatement ? each.declarations : [],
    );
  }

  private nodesOf(statement: Asc.Node): Asc.Node[] {
    let nodes = this.nodes.get(statement);
    if (nodes) return nodes;
    this.nodes.set(statement, (nodes = [statement]));
    for (const node of nodes) {
      for (const child of childrenOf(node)) {
        if (child.range.source !== statement.range.source) continue;
        this.parents.set(child, node);
        nodes.push(child);
      }
    }
    return nodes;
  }
}
