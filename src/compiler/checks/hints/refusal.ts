import type { Asc } from "../../asc/types.js";
import type { Advice } from "../advice.js";
import type { Code } from "../code.js";

/** The codes of asc's errors that can get a hint. */
export const ERRORS = {
  notImplemented: 100,
  needsCast: 200,
  notNullable: 204,
  optionalParameter: 215,
  optionalProperty: 219,
  notAValue: 234,
  identifierExpected: 1003,
  tokenExpected: 1005,
  expressionExpected: 1109,
  typeExpected: 1110,
  typeArgumentExpected: 1140,
  constWithoutValue: 1155,
  unknownName: 2304,
  notAssignable: 2322,
  unknownProperty: 2339,
  wrongOperands: 2365,
  wrongOperand: 2469,
  readOnly: 2540,
  argumentCount: 2554,
};

/** One error of asc's. */
export interface Refusal {
  message: string;
  range: Asc.Range;
  /** The source just before the range, and all of it from the start of the range. */
  before: string;
  rest: string;
  /** The innermost node around the range. After most syntax errors there is none. */
  node: Asc.Node | undefined;
  code: Code;
}

/** The codes of the errors that a hint may be for, and the hint if it is. */
export type Hint = [codes: number[], (refusal: Refusal) => Advice | false | undefined];

/** A name that the source does not use yet. */
export function freeName({ range }: Refusal, wanted: string): string {
  let name = wanted;
  for (let count = 2; new RegExp(`\\b${name}\\b`).test(range.source.text); count++)
    name = wanted + count;
  return name;
}

/** `text` starts with a bracket. Returns the parts between its separators, and the length up to the closing one. */
export function splitBrackets(text: string): { parts: string[]; length: number } | undefined {
  const parts = [];
  let [depth, from] = [0, 1];
  for (const { 0: token, index } of text.matchAll(
    /"[^"\n]*"|'[^'\n]*'|[()[\]{},;\n]|(?<=\w)<|(?<=[\w\]>])>/g,
  )) {
    if ("([{<".includes(token)) depth++;
    else if (")]}>".includes(token)) depth--;
    if (depth > 1 || (depth === 1 && !",;\n".includes(token))) continue;
    parts.push(text.slice(from, index).trim());
    from = index + 1;
    if (depth === 0) return { parts: parts.filter(Boolean), length: from };
  }
  return undefined;
}
