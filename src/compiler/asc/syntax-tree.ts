import type { Asc, AscModule } from "./types.js";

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

export function withoutParentheses(as: AscModule, node: Asc.Node): Asc.Node {
  return node instanceof as.ParenthesizedExpression
    ? withoutParentheses(as, node.expression)
    : node;
}
