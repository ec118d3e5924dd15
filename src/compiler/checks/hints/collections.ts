// Arrays, maps and their methods, where TypeScript infers a type argument and asc does not.
import type { Asc } from "../../asc/types.js";
import { annotate, insert, nameOf, quote, replace, toFloat, wrap } from "../advice.js";
import { type Code, textOf } from "../code.js";
import { declareArray, guessElementType, untypedArrayOf } from "../warnings/untyped-array.js";
import { guessType } from "./missing-types.js";
import { ERRORS, type Hint } from "./refusal.js";
import { useMap } from "./syntax.js";

const topic = "types-that-you-must-write";

/** The array into which a value is stored or pushed. */
export function arrayTaking(code: Code, value: Asc.Node): Asc.Node | undefined {
  const parent = code.parentOf(value);
  const { assigns, left } = code.operationOf(parent) ?? {};
  if (assigns && left instanceof code.as.ElementAccessExpression) return left.expression;
  const call = code.methodCallOf(parent);
  return call && /^(push|unshift|fill)$/.test(call.name) ? call.receiver : undefined;
}

/** The call that a value is the result of a callback of. */
function callReturnedTo(code: Code, value: Asc.Node): ReturnType<Code["methodCallOf"]> {
  const { as } = code;
  const callback = code.enclosing(value, as.FunctionExpression);
  const statement = code.parentOf(value);
  const isResult =
    statement instanceof as.ReturnStatement || statement === callback?.declaration.body;
  return callback && isResult ? code.methodCallOf(code.parentOf(callback)) : undefined;
}

/** The type arguments that a new collection seems to need. */
function guessArguments(code: Code, creation: Asc.Node, name: string): string {
  const { expected } = code.types.get(creation) ?? {};
  const wanted = expected?.getClass();
  if (wanted?.prototype.name === name) return (wanted.typeArguments ?? []).map(nameOf).join(", ");
  if (name === "Map") return "string, number";
  const filled = code.methodCallOf(code.parentOf(code.parentOf(creation) ?? creation));
  if (filled?.name === "fill" && filled.values[0]) return guessType(code, filled.values[0]);
  return guessElementType(code, code.inferredVariableOf(code.targetOf(creation)));
}

function callbackResult(code: Code, receiver: Asc.Node, callback: Asc.Node | undefined): string {
  const { as } = code;
  const body = callback instanceof as.FunctionExpression ? callback.declaration.body : undefined;
  const last = body instanceof as.BlockStatement ? body.statements.at(-1) : body;
  const { value, expression } = (last ?? {}) as Partial<
    Asc.ReturnStatement & Asc.ExpressionStatement
  >;
  const result = value ?? expression;
  const isOfText = /\bstring\b/.test(textOf(code.annotationOf(receiver) ?? receiver));
  const guess = result ? guessType(code, result) : "number";
  return guess === "number" &&
    isOfText &&
    result &&
    !/length|Code|ndexOf|parse/.test(textOf(result))
    ? "string"
    : guess;
}

export const COLLECTIONS: Hint[] = [
  [
    [ERRORS.needsCast, ERRORS.notAssignable],
    ({ node, code, message }) => {
      if (!node || !message.includes("usize")) return undefined;
      const read = node instanceof code.as.ElementAccessExpression ? node.expression : node;
      const variable = untypedArrayOf(code, arrayTaking(code, node) ?? read);
      return (
        variable && {
          text: `${quote(variable.name)} starts as \`[]\` with no type, so its elements are usize.`,
          topic: "untyped-array",
          edits: [declareArray(code, variable)],
        }
      );
    },
  ],
  [
    [ERRORS.needsCast],
    ({ node, code, message }) => {
      if (!node || !message.includes("from type 'f")) return undefined;
      const call = callReturnedTo(code, node);
      if (call?.name === "sort") {
        return {
          text: "A comparator returns an i32. A cast would make a difference below 1 count as equal, so take its sign.",
          topic: "fractions-in-integers",
          edits: [wrap(node.range, "i32(Math.sign(", "))")],
        };
      }
      const start = /^reduce/.test(call?.name ?? "") && call?.values[1];
      if (start && !code.annotationOf(start)) {
        return {
          text: `The result has the type of ${quote(start)}, which is an integer. Do not cast, which would drop each fraction.`,
          topic: "fractions-in-integers",
          edits: [toFloat(start)],
        };
      }
      const array = code.inferredVariableOf(arrayTaking(code, node));
      return (
        array?.initializer instanceof code.as.ArrayLiteralExpression && {
          text: `${quote(array.name)} starts with whole numbers, so it is an array of integers. Do not cast, which would drop the fraction.`,
          topic: "fractions-in-integers",
          edits: [annotate(array, "number[]")],
        }
      );
    },
  ],
  [
    [ERRORS.typeArgumentExpected, ERRORS.notAValue],
    ({ range, code }) => {
      const { as } = code;
      const call = code.nodesAround(range).findLast((node) => {
        if (node instanceof as.NewExpression) return node.typeName.range.end === range.end;
        return node instanceof as.CallExpression && node.expression.range.end === range.end;
      });
      if (!call) return undefined;
      const method = code.methodCallOf(call);
      const name =
        method?.name ?? range.source.text.slice(call.range.start, range.end).replace(/^new\s+/, "");
      if (!/^(map|Array|StaticArray|Map|Set)$/.test(name)) return undefined;
      const types = method
        ? callbackResult(code, method.receiver, method.values[0])
        : guessArguments(code, call, name);
      const lacksNew = !method && call instanceof as.CallExpression;
      return {
        text: `${quote(name)} needs ${lacksNew ? "`new`, and " : ""}the type of ${method ? "its callback's result" : "what it holds"}. Check that the one below is right.`,
        topic,
        edits: [
          insert(range.end, `<${types}>`),
          ...(lacksNew ? [insert(call.range.start, "new ")] : []),
        ],
      };
    },
  ],
  [
    [ERRORS.unknownName],
    (refusal) => {
      const { range, rest } = refusal;
      if (/^ReadonlyArray\b/.test(rest))
        return { text: "There is only `Array`.", topic, edits: [replace(range, "Array")] };
      const [whole, types] = /^Record(<[^=;(){}]*>)/.exec(rest) ?? [];
      return whole !== undefined && useMap(refusal, whole.length, `Map${types}`);
    },
  ],
];
