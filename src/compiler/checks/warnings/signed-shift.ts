// `h >>> 0` makes a number unsigned in JavaScript. Here the result has the type of `h`.
//
// That is harmless if only the bits of the result are used, or if it is cast, stored as unsigned,
// or given a type where it is declared.
import { annotate, convert, type Edit, quote, replace, wrap } from "../advice.js";
import { BITWISE_OPERATORS, type Code, textOf } from "../code.js";
import { arrayOf, type Check, findWrongUse, type Use, type Verdict } from "./uses.js";

function judge(code: Code, use: Use): Verdict {
  const { type, user, operation } = use;
  if (type.size > 32 || type.isFloatValue) return "wrong";
  if (type.isUnsignedIntegerValue || code.castOperandOf(user)) return "fine";
  if (use.moves || /^[-+*]$/.test(operation?.operator ?? "")) return "passes";
  if (operation) return BITWISE_OPERATORS.includes(operation.operator) ? "fine" : "wrong";
  if (use.target instanceof code.as.VariableDeclaration) return "fine";
  const array = arrayOf(code, use);
  return type.size < 32 || (array && code.classOf(array) === "Int32Array") ? "fine" : "wrong";
}

/** If the value ends up in a declared `i32`, that has to become a `u32` too. */
function redeclare(code: Code, { user, target }: Use): Edit[] {
  const type =
    user instanceof code.as.ReturnStatement
      ? code.enclosing(user, code.as.FunctionDeclaration)?.signature.returnType
      : target && code.annotationOf(target);
  const isHere = type?.range.source === user.range.source;
  return isHere && textOf(type) === "i32" ? [replace(type.range, "u32")] : [];
}

export const signedShift: Check = (node, code, ranges) => {
  const { operator, left, right, assigns } = code.operationOf(node) ?? {};
  if (operator !== ">>>" || !left || !code.typeOf(left)?.isSignedIntegerValue) return undefined;
  if (ranges.constantOf(right) !== 0 || ranges.of(left)[0] >= 0) return undefined;
  const use = findWrongUse(code, node, (each) => judge(code, each));
  if (!use) return undefined;
  const operand = (node as { left?: typeof node }).left ?? left;
  const shift = { start: operand.range.end, end: node.range.end };
  const toUnsigned = operand === left ? convert(left, "u32") : wrap(operand.range, "u32");
  return {
    text: `${quote(node)} stays signed, because a shift has the type of its left operand. It gives -1 where JavaScript gives 4294967295.`,
    topic: "signed-shift",
    edits: [
      ...(assigns ? [] : [toUnsigned, replace(shift, "")]),
      ...use.through.map((each) => annotate(each, "u32")),
      ...redeclare(code, use),
    ],
  };
};
