import type { Asc } from "../../asc/types.js";
import type { Advice } from "../advice.js";
import type { Code } from "../code.js";
import { COLLECTIONS } from "./collections.js";
import { CONVERSIONS } from "./conversions.js";
import { FEATURES } from "./features.js";
import { MISSING_TYPES } from "./missing-types.js";
import { SYNTAX } from "./syntax.js";

const HINTS = [...MISSING_TYPES, ...SYNTAX, ...COLLECTIONS, ...CONVERSIONS, ...FEATURES];

/** What to write instead, for one of asc's errors that has a place. */
export function hintFor(error: Asc.DiagnosticMessage, code: Code): Advice | undefined {
  const range = error.range as Asc.Range;
  const { text } = range.source;
  const refusal = {
    message: error.message,
    range,
    before: text.slice(Math.max(0, range.start - 500), range.start),
    rest: text.slice(range.start),
    node: code.nodeAt(range),
    code,
  };
  for (const [codes, hint] of HINTS) {
    const advice = codes.includes(error.code) && hint(refusal);
    if (advice) return advice;
  }
  return undefined;
}
