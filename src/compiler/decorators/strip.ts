import type { Asc } from "../asc/types.js";
import { DECORATORS_NOT_VALID, type DecoratedSignature, spanOf } from "./nodes.js";

/**
 * The signatures in the sources as they stand now: transforms may have added, moved or removed
 * some. Nodes are followed by reflection, so no kind of node needs to be known here.
 */
function findSignatures(sources: Asc.Source[]): DecoratedSignature[] {
  const nodes = new Set<object>(sources);
  for (const node of nodes) {
    for (const value of Object.values(node).flat() as unknown[]) {
      if (typeof value === "object" && value && "kind" in value && "range" in value)
        nodes.add(value);
    }
  }
  return [...nodes].filter((node): node is DecoratedSignature => "explicitThisType" in node);
}

function dottedName(name: Asc.Expression): string {
  const { expression, property } = name as Partial<Asc.PropertyAccessExpression>;
  return expression && property
    ? `${dottedName(expression)}.${property.text}`
    : (name as Asc.IdentifierExpression).text;
}

/** Removes all parameter decorators or those named, and reports each parameter that keeps any. */
export function stripParameterDecorators(
  program: Asc.Program,
  sources: Asc.Source[],
  which: boolean | string[],
): void {
  const names = Array.isArray(which) ? which.map((name) => name.replace(/^@/, "")) : [];
  const survivors: Asc.Range[] = [];
  const strip = (decorators: Asc.DecoratorNode[] | null): Asc.DecoratorNode[] | null => {
    const kept =
      which === true
        ? []
        : (decorators ?? []).filter(({ name }) => !names.includes(dottedName(name)));
    if (kept.length === 0) return null;
    survivors.push(spanOf(kept));
    return kept;
  };
  for (const signature of findSignatures(sources)) {
    signature.explicitThisDecorators = strip(signature.explicitThisDecorators);
    for (const parameter of signature.parameters)
      parameter.decorators = strip(parameter.decorators);
  }
  survivors.sort(
    (a, b) => sources.indexOf(a.source) - sources.indexOf(b.source) || a.start - b.start,
  );
  for (const range of survivors) program.error(DECORATORS_NOT_VALID, range);
}
