// A float's `toString` writes 3 as "3.0", and ignores its radix.
//
// An author who declares `f64`, `f32` or a typed array, and not `number`, is taken to know the first.
import type { Asc } from "../../asc/types.js";
import { type Advice, convert, quote, replace } from "../advice.js";
import { type Code, textOf } from "../code.js";
import type { Ranges } from "./ranges.js";
import type { Check } from "./uses.js";

const topic = "float-to-string";

const NUMBER_TO_STRING =
  'function numberToString(n: f64): string { const text = n.toString(); return text.endsWith(".0") ? text.slice(0, -2) : text; }';

/** The types that the author has written for the values from which this one is computed. */
function annotationsBehind(code: Code, given: Asc.Node): string[] {
  const node = code.inner(given);
  const { left, right } = code.operationOf(node) ?? {};
  const parts = [
    left,
    right,
    code.castOperandOf(node),
    code.inferredVariableOf(node)?.initializer,
    node instanceof code.as.ElementAccessExpression && node.expression,
    ...(/^Mathf?\./.test(code.calleeOf(node)) ? (node as Asc.CallExpression).args : []),
    code.methodCallOf(node)?.receiver,
    ...code.sourcesOf(node),
  ];
  const own = code.annotationOf(node);
  return own ? [textOf(own)] : parts.flatMap((each) => (each ? annotationsBehind(code, each) : []));
}

const FLOAT_TYPE = /\b(f32|f64|Float\d+Array)\b/;

/** If the value's own types do not tell, those of the code around it do. A template is a habit of JavaScript's. */
function isDeclaredFloat(code: Code, value: Asc.Node, inTemplate: boolean): boolean {
  const node = code.inner(value);
  const hasOwnType = node instanceof code.as.CallExpression && node.typeArguments;
  if (hasOwnType || code.castOperandOf(node)) return true;
  const own = annotationsBehind(code, node).join();
  const types = FLOAT_TYPE.test(own)
    ? own
    : `${own} ${textOf(code.nodesAround(node.range)[0] ?? node)}`;
  return !/\bnumber\b/.test(types) && (FLOAT_TYPE.test(types) || !inTemplate);
}

function isRounded(code: Code, value: Asc.Node): boolean {
  const node = code.inner(value);
  const variable = code.inferredVariableOf(node);
  if (variable?.initializer && variable.is(code.as.CommonFlags.Const))
    return isRounded(code, variable.initializer);
  return /^Mathf?\.(round|floor|ceil|trunc)$/.test(code.calleeOf(node));
}

/** How to write a float as JavaScript does. `whole` is the value, with its `.toString()` if it has one. */
export function asJavaScriptText(value: Asc.Node, whole = value): Pick<Advice, "edits" | "needs"> {
  const call = { start: value.range.end, end: whole.range.end };
  const edits = [convert(value, "numberToString"), ...(whole === value ? [] : [replace(call, "")])];
  return { edits, needs: NUMBER_TO_STRING };
}

/** The same for each element of an array. */
function joined(code: Code, array: Asc.Node, whole: Asc.Node, separator = '","'): Advice {
  const call =
    code.classOf(array) === "Array"
      ? `.map<string>((n) => numberToString(n)).join(${separator})`
      : `.reduce<string>((text, n, i) => (i ? text + ${separator} : "") + numberToString(n), "")`;
  return {
    text: `Whole numbers in ${quote(array)} are written as "3.0". JavaScript writes "3".`,
    topic,
    edits: [replace({ start: array.range.end, end: whole.range.end }, call)],
    needs: NUMBER_TO_STRING,
  };
}

/** `whole` is the conversion of `value` to a string, with the radix or the separator as its argument. */
function checkValue(
  code: Code,
  ranges: Ranges,
  value: Asc.Node,
  whole: Asc.Node,
  argument?: Asc.Node,
): Advice | undefined {
  const isFloat = code.typeOf(value)?.isFloatValue;
  if (!isFloat && !code.elementOf(value)?.isFloatValue) return undefined;
  const edits = [convert(code.inner(value), "i64")];
  if (isFloat && argument && ranges.constantOf(argument) !== 10) {
    const text = `${quote(whole)} ignores the radix, because ${quote(value)} is a float. Only an integer can be written in another base.`;
    return { text, topic, edits };
  }
  const text = `If ${quote(value)} is whole, it is written as "3.0". JavaScript writes "3".`;
  if (isRounded(code, value)) return { text, topic, edits };
  if (isDeclaredFloat(code, value, whole === value) || (ranges.constantOf(value) ?? 0) % 1 !== 0)
    return undefined;
  if (!isFloat) return joined(code, value, whole, argument && textOf(argument));
  return { text, topic, ...asJavaScriptText(value, whole) };
}

export const floatToString: Check = (node, code, ranges) => {
  if (node instanceof code.as.TemplateLiteralExpression && !node.tag) {
    return node.expressions.flatMap((at) => {
      const advice = checkValue(code, ranges, at, at);
      return advice ? { ...advice, at } : [];
    });
  }
  const call = code.methodCallOf(node);
  if (call?.name !== "toString" && call?.name !== "join") return undefined;
  return checkValue(code, ranges, call.receiver, node, call.values[0]);
};
