// `(p[0] + p[1]) / 2` adds two `u8` in 8 bits. JavaScript has no arithmetic below 32 bits.
//
// The author meant it if only the low bits are used, by a mask, a cast or a store in the same width,
// or if the operands are declared or cast to the narrow type.
import type { Asc } from "../../asc/types.js";
import { type Advice, convert, type Edit, quote } from "../advice.js";
import type { Code } from "../code.js";
import { isWithin, limitsOf, type Ranges } from "./ranges.js";
import { arrayOf, type Check, findWrongUse, type Use, type Verdict } from "./uses.js";

const CAN_WRAP = ["+", "-", "*", "**", "<<", "~"];
const SHIFTS = ["<<", ">>", ">>>"];
/** The low bits of their result depend only on the low bits of their operands. */
const KEEP_LOW_BITS = [...CAN_WRAP, "&", "|", "^"];

/** Whether a value is narrow although the author never asked for that: an array's element, usually. */
function isImplicitlyNarrow(code: Code, given: Asc.Node): boolean {
  const node = code.inner(given);
  const { left, right } = code.operationOf(node) ?? {};
  const parts = [left, right, code.inferredVariableOf(node)?.initializer, ...code.sourcesOf(node)];
  if (parts.some(Boolean)) return parts.some((each) => each && isImplicitlyNarrow(code, each));
  const isAsked =
    node instanceof code.as.LiteralExpression ||
    (node instanceof code.as.CallExpression && node.typeArguments) ||
    code.castOperandOf(node) ||
    code.annotationOf(node);
  return !isAsked;
}

function judge(code: Code, ranges: Ranges, bits: number, use: Use): Verdict {
  const { value, type, user, operation } = use;
  if (!type.isIntegerValue) return "wrong";
  if (use.moves) return "passes";
  if (operation) {
    const { operator, left, right } = operation;
    const other = value === left ? right : left;
    if (SHIFTS.includes(operator) && value === right) return "fine";
    if (operator === "&" && other && isWithin(ranges.of(other), [0, 2 ** bits - 1])) return "fine";
    if (operator === "%" && 2 ** bits % (ranges.constantOf(right) ?? NaN) === 0) return "fine";
    return KEEP_LOW_BITS.includes(operator) ? "passes" : "wrong";
  }
  const array = arrayOf(code, use);
  // `clamped[i] += x` is not wrapped before it is clamped.
  if (array && code.classOf(array) === "Uint8ClampedArray")
    return code.operationOf(value)?.assigns ? "fine" : "wrong";
  // These take the type of their argument, so that type says nothing about what is wanted.
  const adapts =
    user instanceof code.as.TemplateLiteralExpression ||
    user instanceof code.as.PropertyAccessExpression ||
    /^(abs|min|max)$/.test(code.calleeOf(user));
  return !adapts && ((array && code.elementOf(array)) || type).size <= bits ? "fine" : "wrong";
}

/**
 * Widens the value that an expression starts from. A cast any further out would drop the fraction
 * that other advice may give to a quotient.
 */
export function widen(code: Code, given: Asc.Node, type = "i32"): Edit {
  const node = code.inner(given);
  const { operator = "", left, right } = code.operationOf(node) ?? {};
  const isLiteral = left instanceof code.as.LiteralExpression && !SHIFTS.includes(operator);
  const start = (isLiteral ? right : left) ?? code.inferredVariableOf(node)?.initializer;
  return start && code.typeOf(start)?.isShortIntegerValue
    ? widen(code, start, type)
    : convert(node, type);
}

export const narrowArithmetic: Check = (node, code, ranges) => {
  const operation = code.operationOf(node);
  const type = operation && code.typeOf(operation.assigns ? operation.left : node);
  if (!operation || !type?.isIntegerValue || (type.size !== 8 && type.size !== 16))
    return undefined;
  const { operator, left, right, assigns } = operation;
  const advise = (effect: string, variables: Asc.Node[] = []): Advice => {
    const isHuge = operator.startsWith("*") && ranges.exact(node)[1] >= 2 ** 31;
    const narrow = [node, ...variables].filter(
      (each) => each === node || code.typeOf(each)?.isShortIntegerValue,
    );
    const canWiden = !assigns || code.inferredVariableOf(left);
    return {
      text: `${quote(node)} is computed in ${type.size} bits, as ${type}, so it ${effect}. JavaScript computes it with all bits.`,
      topic: "narrow-arithmetic",
      edits: canWiden ? narrow.map((each) => widen(code, each, isHuge ? "f64" : "i32")) : [],
    };
  };

  // A shift uses only the low bits of its count, which no author means.
  const count = SHIFTS.includes(operator) ? (ranges.constantOf(right) ?? 0) : 0;
  if (count >= type.size) return advise(`shifts by ${count % type.size}, and not by ${count}`);

  if (!CAN_WRAP.includes(operator) || (operator === "~" && type.isSignedIntegerValue))
    return undefined;
  if (!isImplicitlyNarrow(code, node) || isWithin(ranges.exact(node), limitsOf(type)))
    return undefined;
  const use = findWrongUse(code, node, (each) => judge(code, ranges, type.size, each));
  const starts = use?.through.flatMap(({ initializer }) => initializer ?? []);
  return use && advise(`wraps around outside ${limitsOf(type).join(" to ")}`, starts);
};
