// asc keeps no types on its syntax tree, so we note them while it generates code. Nothing is changed.
import type { Asc } from "../asc/types.js";
import { withoutParentheses } from "../asc/syntax-tree.js";
import type { ProgramContext } from "../program-context.js";

export interface Recorded {
  type: Asc.Type;
  /** The type that its value is converted to. */
  usedAs: Asc.Type;
  /** The type that its place asks for, which literals take if they can. */
  expected: Asc.Type;
}

/** In generic code, an expression has the types of the instance that was compiled last. */
export type RecordedTypes = Map<Asc.Node, Recorded>;

export function recordTypes(
  { hooks, generator, toolchain: { as } }: ProgramContext,
  sources: Set<Asc.Source>,
  types: RecordedTypes,
): void {
  const unknown = as.Type.auto;
  hooks.on("expression", (next, node, expected, constraints) => {
    if (!sources.has(node.range.source)) return next(node, expected, constraints);
    const recorded = { type: unknown, usedAs: unknown, expected: expected as Asc.Type };
    types.set(withoutParentheses(as, node), recorded);
    const compiled = next(node, expected, constraints);
    recorded.usedAs = generator.currentType;
    if (recorded.type === unknown) recorded.type = recorded.usedAs;
    return compiled;
  });
  hooks.on("conversion", (next, value, from, to, isExplicit, node) => {
    const recorded = types.get(withoutParentheses(as, node));
    if (recorded) recorded.usedAs = to;
    if (recorded?.type === unknown) recorded.type = from;
    return next(value, from, to, isExplicit, node);
  });
}
