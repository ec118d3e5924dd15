import type { Asc, AscModule } from "../asc/types.js";

/** A parameter as transforms see it. */
export type DecoratedParameter = Asc.ParameterNode & { decorators: Asc.DecoratorNode[] | null };

/** A function's signature, or a function type, as transforms see it. */
export type DecoratedSignature = Omit<Asc.FunctionTypeNode, "parameters"> & {
  parameters: DecoratedParameter[];
  explicitThisDecorators: Asc.DecoratorNode[] | null;
};

// TypeScript's codes, which asc shares.
export const IDENTIFIER_EXPECTED = 1003;
export const DECORATORS_NOT_VALID = 1206;

/** The range of a whole list of decorators. */
export function spanOf(decorators: Asc.DecoratorNode[]): Asc.Range {
  const [{ range: first }] = decorators;
  const { end } = decorators[decorators.length - 1].range;
  return Object.assign(Object.create(Object.getPrototypeOf(first) as object) as Asc.Range, first, {
    end,
  });
}

/** A node's children. This follows every property, so it needs no list of node kinds. */
export function childrenOf(node: object): Asc.Node[] {
  return (Object.values(node).flat() as unknown[]).filter(
    (value): value is Asc.Node =>
      typeof value === "object" && value !== null && "kind" in value && "range" in value,
  );
}

/** Returns all nodes of the sources, including those that transforms have added. */
export function nodesIn(sources: Asc.Source[]): Set<object> {
  const nodes = new Set<object>(sources);
  for (const node of nodes) for (const child of childrenOf(node)) nodes.add(child);
  return nodes;
}

export function dottedName(name: Asc.Expression): string {
  const { expression, property } = name as Partial<Asc.PropertyAccessExpression>;
  return expression && property
    ? `${dottedName(expression)}.${property.text}`
    : (name as Asc.IdentifierExpression).text;
}

export function withoutParentheses(as: AscModule, node: Asc.Node): Asc.Node {
  return node instanceof as.ParenthesizedExpression
    ? withoutParentheses(as, node.expression)
    : node;
}
