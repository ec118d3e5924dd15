// `hits / total` of two integers drops the fraction, even if the result is then used as a float.
//
// The author meant it if the quotient is cast, rounded down, or stored in a declared integer.
import type { Asc } from "../../asc/types.js";
import { convert, declareFloat, quote, toFloat } from "../advice.js";
import { type Code, textOf } from "../code.js";
import { type Check, findWrongUse, type Use, type Verdict } from "./uses.js";

const KEEP_FRACTIONS = ["+", "-", "*", "/", "**"];

function judge(code: Code, { value, type, user, operation, moves }: Use): Verdict {
  const isQuotient = (code.operationOf(value)?.operator ?? "/") === "/";
  const roundsDown = isQuotient && /Mathf?\.(floor|trunc)$/.test(code.calleeOf(user));
  if (roundsDown || code.castOperandOf(user)) return "fine";
  if (type.isFloatValue) return "wrong";
  return moves || KEEP_FRACTIONS.includes(operation?.operator ?? "") ? "passes" : "fine";
}

/** `n * (n - 1)` is always even. */
function isProductOfNeighbours(code: Code, node: Asc.Node): boolean {
  const { operator, left, right } = code.operationOf(node) ?? {};
  if (operator !== "*" || !left || !right) return false;
  const [a, b] = [left, right].map((each) => textOf(each).replace(/\s/g, ""));
  return [`${a}-1`, `${a}+1`].includes(b) || [`${b}-1`, `${b}+1`].includes(a);
}

export const integerDivision: Check = (node, code, ranges) => {
  const { operator, left, right, assigns } = code.operationOf(node) ?? {};
  if (operator !== "/" || !left || !right) return undefined;
  const type = code.typeOf(assigns ? left : node);
  if (!type?.isIntegerValue) return undefined;
  const use = findWrongUse(code, node, (each) => judge(code, each));
  if (!use) return undefined;

  const divisor = ranges.constantOf(right) ?? NaN;
  const isExact =
    (ranges.constantOf(left) ?? NaN) % divisor === 0 ||
    (divisor === 2 && isProductOfNeighbours(code, left));
  // An index has to be whole in JavaScript too.
  const isIndex = findWrongUse(code, node, ({ user, moves }) =>
    user instanceof code.as.ElementAccessExpression ? "wrong" : moves ? "passes" : "fine",
  );
  if (isExact || isIndex) return undefined;

  const edits = use.through.map(declareFloat);
  if (!assigns) edits.push(toFloat(right), ...(type.size > 32 ? [convert(left, "f64")] : []));
  return {
    text: `${quote(node)} divides integers, so the fraction is lost before the result is used as a float. In JavaScript, 1 / 2 is 0.5. If you want no fraction, cast the quotient to ${type}.`,
    topic: "integer-division",
    edits,
  };
};
