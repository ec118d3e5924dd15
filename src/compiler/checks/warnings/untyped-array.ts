// An empty `[]` with no type is an array of `usize`: unsigned, and without fractions.
import type { Asc } from "../../asc/types.js";
import { annotate, type Edit, nameOf, wrap } from "../advice.js";
import { type Code, textOf, type Variable } from "../code.js";
import type { Check } from "./uses.js";

/** The values that are put into the array in a variable. */
function valuesStoredIn(code: Code, variable: Variable): Asc.Node[] {
  return code.mentionsOf(variable).flatMap((mention) => {
    const access = code.parentOf(mention) as Asc.Node;
    const user = code.parentOf(access);
    const call = code.methodCallOf(user);
    if (call?.receiver === mention)
      return /^(push|unshift|fill)$/.test(call.name) ? call.values : [];
    const { operator, left, right } = code.operationOf(user) ?? {};
    return operator === "=" && left === access && right ? right : [];
  });
}

/** The best guess at the type of the elements of the array in a variable. */
export function guessElementType(code: Code, variable: Variable | undefined): string {
  if (!variable) return "number";
  const isReturned = code
    .mentionsOf(variable)
    .some((mention) => code.parentOf(mention) instanceof code.as.ReturnStatement);
  const returned = code.enclosing(variable, code.as.FunctionDeclaration)?.signature.returnType;
  const declared = isReturned && returned && /^(?:(.+)\[\]|Array<(.+)>)$/.exec(textOf(returned));
  if (declared) return declared[1] ?? declared[2];

  const types = valuesStoredIn(code, variable).flatMap((value) => {
    const type = code.typeOf(value);
    const isLiteral = /^[-\d\s+*()]+$/.test(textOf(value));
    return isLiteral || (type?.isShortIntegerValue && !type.isBooleanValue)
      ? "i32"
      : type
        ? nameOf(type)
        : [];
  });
  return types.find((type) => type !== "i32") ?? types[0] ?? "number";
}

/** The variable that starts as `[]` with no type, if a node names one. */
export function untypedArrayOf(code: Code, node: Asc.Node): Variable | undefined {
  const variable = code.inferredVariableOf(node);
  return variable?.initializer && /^\[\s*\]$/.test(textOf(variable.initializer))
    ? variable
    : undefined;
}

export function declareArray(code: Code, variable: Variable): Edit {
  return annotate(variable, `${guessElementType(code, variable)}[]`);
}

export const untypedArray: Check = (node, code) => {
  if (!(node instanceof code.as.ArrayLiteralExpression) || node.elementExpressions.length > 0)
    return undefined;
  const { type, expected } = code.types.get(node) ?? {};
  if (type?.getClass() === expected?.getClass()) return undefined;
  const target = code.targetOf(node);
  const variable = target && untypedArrayOf(code, target);
  if (guessElementType(code, variable) === "usize") return undefined;
  return {
    text: "`[]` has no type here, so its elements are usize. They cannot be negative or have a fraction: -1 becomes 4294967295.",
    topic: "untyped-array",
    edits: [variable ? declareArray(code, variable) : wrap(node.range, "(", " as number[])")],
  };
};
