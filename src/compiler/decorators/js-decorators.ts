// Finds `@js.inout`, `@js.view` and `@js.promise`, the decorators that control the bindings.
import type { Asc, AscModule } from "../asc/types.js";
import { nodesIn } from "../asc/syntax-tree.js";
import { type DecoratedSignature, dottedName } from "./nodes.js";

const [INOUT, VIEW, PROMISE] = ["js.inout", "js.view", "js.promise"];

export const PROMISE_PLACES =
  "a `declare function`, an exported function, or a public method of an exported class";

/** The correctly placed decorators, by the parameter or declaration that has them. */
export interface JsDecorators {
  inout: Map<Asc.ParameterNode, Asc.DecoratorNode>;
  view: Map<Asc.Node, Asc.DecoratorNode>;
  promise: Map<Asc.DeclarationStatement, Asc.DecoratorNode>;
}

type Decorated = Asc.Node & { decorators?: Asc.DecoratorNode[] | null };

const PLACES: Record<string, string | undefined> = {
  [INOUT]:
    "a parameter, other than a rest parameter, of a function or method that has a body and a name",
  [VIEW]: "a function, method, getter, field or global that is not imported",
  [PROMISE]: PROMISE_PLACES,
};

/**
 * Removes the `@js` decorators from the sources and returns them. Reports those that are in a wrong
 * place.
 */
export function takeJsDecorators(
  as: AscModule,
  program: Asc.Program,
  sources: Asc.Source[],
): JsDecorators {
  const { CommonFlags } = as;
  const jsDecorators: JsDecorators = { inout: new Map(), view: new Map(), promise: new Map() };
  const nodes = [...nodesIn(sources)] as Decorated[];
  const expressions = new Set(
    nodes.flatMap((node) => (node instanceof as.FunctionExpression ? node.declaration : [])),
  );
  const isNamedFunction = (node: Asc.Node): node is Asc.FunctionDeclaration =>
    node instanceof as.FunctionDeclaration &&
    !node.is(CommonFlags.Ambient) &&
    !expressions.has(node);
  const parameters = new Set(
    nodes
      .filter(isNamedFunction)
      .flatMap(({ signature }) =>
        signature.parameters.filter(({ parameterKind }) => parameterKind !== as.ParameterKind.Rest),
      ),
  );
  const producesValue = (node: Asc.Node): boolean =>
    isNamedFunction(node)
      ? !node.isAny(CommonFlags.Set | CommonFlags.Constructor)
      : (node instanceof as.FieldDeclaration || node instanceof as.VariableDeclaration) &&
        !node.is(CommonFlags.Ambient);
  const inInterfaces = new Set<Asc.Node>(
    nodes.flatMap((node) => (node instanceof as.InterfaceDeclaration ? node.members : [])),
  );
  const { Get, Set: Setter, Constructor, Private, Protected } = CommonFlags;
  const canWait = (node: Asc.Node | undefined): node is Asc.FunctionDeclaration =>
    node instanceof as.FunctionDeclaration &&
    !node.isAny(Get | Setter | Constructor | Private | Protected) &&
    !expressions.has(node) &&
    !inInterfaces.has(node);

  const misplaced = new Set<Asc.DecoratorNode>();
  const others = (
    node: Asc.Node | undefined,
    decorators: Asc.DecoratorNode[],
  ): Asc.DecoratorNode[] | null => {
    const kept = decorators.filter((decorator) => {
      const name = dottedName(decorator.name);
      if (name === INOUT && parameters.has(node as Asc.ParameterNode))
        jsDecorators.inout.set(node as Asc.ParameterNode, decorator);
      else if (name === VIEW && node && producesValue(node)) jsDecorators.view.set(node, decorator);
      else if (name === PROMISE && canWait(node)) jsDecorators.promise.set(node, decorator);
      // A statement shares its decorators with the variables that it declares.
      else if (PLACES[name] && !(node instanceof as.VariableStatement)) misplaced.add(decorator);
      return !PLACES[name];
    });
    // An unchanged tree can be reused by the next compile.
    return kept.length === decorators.length ? decorators : kept.length > 0 ? kept : null;
  };
  for (const node of nodes) {
    if (node.decorators) node.decorators = others(node, node.decorators);
    const signature = node as unknown as DecoratedSignature;
    if (signature.explicitThisDecorators)
      signature.explicitThisDecorators = others(undefined, signature.explicitThisDecorators);
  }
  for (const decorator of misplaced) {
    const name = dottedName(decorator.name);
    program.error(
      as.DiagnosticCode.User_defined_0,
      decorator.range,
      `@${name} goes on ${PLACES[name]}.`,
    );
  }
  return jsDecorators;
}
