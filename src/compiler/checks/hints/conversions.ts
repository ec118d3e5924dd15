// Numbers of the wrong type. asc asks for a cast, which often compiles and gives another answer.
import type { Asc } from "../../asc/types.js";
import {
  type Advice,
  annotate,
  convert,
  declareFloat,
  type Edit,
  quote,
  replace,
  toFloat,
  wrap,
} from "../advice.js";
import { BITWISE_OPERATORS, type Code, textOf } from "../code.js";
import { asJavaScriptText } from "../warnings/float-to-string.js";
import { widen } from "../warnings/narrow-arithmetic.js";
import { arrayTaking } from "./collections.js";
import { ERRORS, type Hint } from "./refusal.js";

const topic = "fractions-in-integers";

/** JavaScript keeps the low 32 bits of a number. `i32(x)` alone would stop at the largest i32. */
const lowBits = (node: Asc.Node): Edit => wrap(node.range, "i32(i64(", "))");

function onBits(code: Code, node: Asc.Node | undefined): Advice | undefined {
  const { operator = "", left, right, assigns } = code.operationOf(node) ?? {};
  if (!node || !left || !BITWISE_OPERATORS.includes(operator)) return undefined;
  // After an error, asc takes the result of an operation on bits for a float too.
  const isFloat = (each: Asc.Node): boolean =>
    !/^-?(\d+|0[xb]\w+)$/.test(textOf(each)) &&
    !BITWISE_OPERATORS.includes(code.operationOf(each)?.operator ?? "") &&
    Boolean(code.typeOf(each)?.isFloatValue);
  const floats = [left, right].filter((each): each is Asc.Node => Boolean(each && isFloat(each)));
  if (floats.length === 0) return undefined;
  const advice = {
    text: `\`${operator}\` needs integers, and ${quote(floats[0])} is a float. If it always fits in 32 bits, it is faster to declare it as an i32.`,
    topic: "indexes-and-bits",
  };
  if (assigns && floats[0] === left) {
    const start = {
      start: node.range.start,
      end: (node as Asc.BinaryExpression).right.range.start,
    };
    const value = (node as Asc.BinaryExpression).right.range;
    const edits = [
      replace(start, `${textOf(left)} = i32(i64(${textOf(left)})) ${operator} `),
      wrap(value, "(", ")"),
    ];
    return { ...advice, edits };
  }
  return { ...advice, edits: floats.map(lowBits) };
}

function storeInElement(code: Code, value: Asc.Node, array: Asc.Node): Advice | undefined {
  const name = code.classOf(array) ?? "";
  if (!/^(Int|Uint)\d+(Clamped)?Array$/.test(name)) return undefined;
  const isClamped = name === "Uint8ClampedArray";
  const [open, close] = isClamped ? ["i32(nearest(", "))"] : ["i32(i64(", "))"];
  const user = code.parentOf(value) as Asc.BinaryExpression;
  const { operator = "=", left } = code.operationOf(user) ?? {};
  const edits =
    operator === "=" || !left
      ? [wrap(value.range, open, close)]
      : [
          replace(
            { start: left.range.end, end: user.right.range.start },
            ` = ${open}${textOf(left)} ${operator} `,
          ),
          wrap(user.right.range, "(", `)${close}`),
        ];
  const how = isClamped
    ? "rounds a value to the nearest whole number"
    : "keeps the low bits of a value";
  return { text: `In JavaScript, ${quote(name)} ${how}. A cast alone does not.`, topic, edits };
}

function toInteger(code: Code, node: Asc.Node, to: string): Advice {
  const { as } = code;
  const user = code.parentOf(node);
  const { assigns, left } = code.operationOf(user) ?? {};
  const variable = assigns ? code.inferredVariableOf(left) : undefined;
  if (variable?.initializer) {
    return {
      text: `${quote(variable.name)} is an integer, because it starts as ${quote(variable.initializer)}. Make it a float. A cast here would drop the fraction.`,
      topic,
      edits: [declareFloat(variable)],
    };
  }
  const array = arrayTaking(code, node);
  const stored = array && storeInElement(code, node, array);
  if (stored) return stored;

  const isPosition =
    user instanceof as.ElementAccessExpression ||
    (!array && (user instanceof as.CallExpression || user instanceof as.NewExpression));
  const advice = isPosition
    ? `${quote(node)} is a float, and an ${to} is needed here. If it is always whole, it is faster to declare it as an ${to}.`
    : `${quote(node)} is a float, but its place is declared as ${to}. If it can have a fraction, declare \`number\` there. If not, cast it.`;
  return {
    text: advice,
    topic: isPosition ? "indexes-and-bits" : topic,
    edits: [convert(node, to)],
  };
}

function toText(code: Code, value: Asc.Node, whole = value): Advice {
  const advice = {
    text: `${quote(value)} does not become a string by itself.`,
    topic: "float-to-string",
  };
  if (code.typeOf(value)?.isFloatValue === false)
    return { ...advice, edits: [replace(whole.range, `\`\${${textOf(value)}}\``)] };
  const { edits, needs } = asJavaScriptText(value);
  const call = replace(whole.range, `numberToString(${textOf(value)})`);
  return { ...advice, needs, edits: whole === value ? edits : [call] };
}

export const CONVERSIONS: Hint[] = [
  [[ERRORS.wrongOperands, ERRORS.wrongOperand], ({ node, code }) => onBits(code, node)],
  [
    [ERRORS.needsCast],
    ({ node, code, message }) => {
      const [, from, to] = /'(\w+)' to '(\w+)'/.exec(message) ?? [];
      if (!node || !to) return undefined;
      const user = code.parentOf(node);
      if (from.startsWith("f") && !to.startsWith("f"))
        return onBits(code, user) ?? toInteger(code, node, to);

      const { operator, left, right } = code.operationOf(node) ?? {};
      if (operator === "/" && left && right && !from.startsWith("f") && to.startsWith("f")) {
        return {
          text: `${quote(node)} divides integers, so a cast of the result has no fraction. Convert before you divide.`,
          topic: "integer-division",
          edits: [convert(node, to), convert(left, "f64"), toFloat(right)],
        };
      }
      const assignment = code.operationOf(user);
      if (
        assignment?.right === node &&
        /^(<<|>>>?)$/.test(assignment.operator) &&
        !assignment.assigns
      ) {
        const text = `${quote(assignment.left)} is only a ${to}, and so is the shift. Widen it. A cast of the count would not.`;
        return { text, topic: "narrow-arithmetic", edits: [widen(code, assignment.left)] };
      }
      const variable = assignment?.assigns ? code.inferredVariableOf(assignment.left) : undefined;
      if (!variable?.initializer) {
        const text = "JavaScript rounds the value in the same way.";
        return to === "f32" && { text, topic, edits: [convert(node, to)] };
      }
      return {
        text: `${quote(variable.name)} is only a ${to}, because it starts as ${quote(variable.initializer)}. Widen it. A cast here would lose part of the value.`,
        topic: "narrow-arithmetic",
        edits: [annotate(variable, from === "f64" ? "number" : from)],
      };
    },
  ],
  [
    [ERRORS.wrongOperands],
    ({ node, code }) => {
      const { operator = "", left, right } = code.operationOf(node) ?? {};
      if (!left || !right) return undefined;
      if (
        operator === "+" &&
        code.classOf(right) === "String" &&
        code.typeOf(left)?.isNumericValue &&
        code.typeOf(left) !== code.as.Type.auto
      )
        return toText(code, left);
      const unsigned = [left, right].find((each) => code.typeOf(each)?.isUnsignedIntegerValue);
      const bits = unsigned && code.typeOf(unsigned)?.size;
      if (!/^[<>]=?$/.test(operator) || !bits || bits > 32) return undefined;
      return {
        text: `${quote(unsigned)} is unsigned, and the other side is signed. Widen the unsigned side, since a cast of the other could change its value.`,
        topic: "narrow-arithmetic",
        edits: [bits < 32 ? widen(code, unsigned) : convert(unsigned, "f64")],
      };
    },
  ],
  [
    [ERRORS.notAssignable],
    ({ node, code, message }) =>
      node &&
      code.operationOf(code.parentOf(node))?.operator === "+" &&
      /^Type '([iuf]\d+|bool)' .*String'\.$/.test(message) &&
      toText(code, node),
  ],
  [
    [ERRORS.notAValue],
    ({ node, code }) => {
      const call = node && code.parentOf(node);
      const [value] = call instanceof code.as.CallExpression ? call.args : [];
      if (!node || !call || !value) return undefined;
      if (textOf(node) === "String") return toText(code, value, call);
      const text =
        "`Number` cannot be called. `parseFloat` reads a number, but ignores what follows it, and gives NaN for an empty string.";
      return (
        textOf(node) === "Number" && {
          text,
          topic: "the-standard-library",
          edits: [replace(node.range, "parseFloat")],
        }
      );
    },
  ],
];
