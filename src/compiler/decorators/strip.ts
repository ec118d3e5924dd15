import type { Asc } from "../asc/types.js";
import { nodesIn } from "../asc/syntax-tree.js";
import { type DecoratedSignature, DECORATORS_NOT_VALID, dottedName, spanOf } from "./nodes.js";

/** Removes all parameter decorators or those named, and reports each parameter that keeps any. */
export function stripParameterDecorators(
  program: Asc.Program,
  sources: Asc.Source[],
  which: boolean | string[],
): void {
  const names = Array.isArray(which) ? which.map((name) => name.replace(/^@/, "")) : [];
  const remaining: Asc.Range[] = [];
  const strip = (decorators: Asc.DecoratorNode[] | null): Asc.DecoratorNode[] | null => {
    const kept =
      which === true
        ? []
        : (decorators ?? []).filter(({ name }) => !names.includes(dottedName(name)));
    if (kept.length === 0) return null;
    remaining.push(spanOf(kept));
    return kept;
  };
  const signatures = [...nodesIn(sources)].filter(
    (node): node is DecoratedSignature => "explicitThisType" in node,
  );
  for (const signature of signatures) {
    if (signature.explicitThisDecorators)
      signature.explicitThisDecorators = strip(signature.explicitThisDecorators);
    for (const parameter of signature.parameters) {
      if (parameter.decorators) parameter.decorators = strip(parameter.decorators);
    }
  }
  remaining.sort(
    (a, b) => sources.indexOf(a.source) - sources.indexOf(b.source) || a.start - b.start,
  );
  for (const range of remaining) program.error(DECORATORS_NOT_VALID, range);
}
