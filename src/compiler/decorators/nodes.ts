import type { Asc } from "../asc/types.js";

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

export function dottedName(name: Asc.Expression): string {
  const { expression, property } = name as Partial<Asc.PropertyAccessExpression>;
  return expression && property
    ? `${dottedName(expression)}.${property.text}`
    : (name as Asc.IdentifierExpression).text;
}
