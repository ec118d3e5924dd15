// asc infers the types of variables only. These errors come before any type is known, so the type in
// a hint is a guess from the text.
import type { Asc } from "../../asc/types.js";
import { type Advice, insert, quote, replace } from "../advice.js";
import { type Code, textOf } from "../code.js";
import { ERRORS, type Hint } from "./refusal.js";

const topic = "types-that-you-must-write";

const TYPE_BY_PATTERN: [RegExp, string][] = [
  [/^["'`]|\.(join|toString|toUpperCase|toLowerCase|trim|charAt)\([^()]*\)$/, "string"],
  [/^(true|false)$|^!|\.(includes|has|startsWith|endsWith|every|some)\([^()]*\)$/, "boolean"],
  [/^\[\s*["'`]/, "string[]"],
  [/^\[/, "number[]"],
];

function guessFromUse(name: string, scope: string): string {
  const isUsed = (use: string): boolean =>
    new RegExp(`(?<![\\w.$])${name.replaceAll("$", "\\$")}${use}`).test(scope);
  if (isUsed("\\.(charAt|charCodeAt|split|trim|toUpperCase|toLowerCase|substring|startsWith)\\b"))
    return "string";
  return isUsed("(\\[|\\.(length|push|map|filter|reduce)\\b)") ? "number[]" : "number";
}

/** The type that an expression seems to have. */
export function guessType(code: Code, given: Asc.Node, depth = 0): string {
  const { as } = code;
  const node = code.inner(given);
  const text = textOf(node);
  if (node instanceof as.NewExpression) return /^new\s+([^(]+)/.exec(text)?.[1] ?? "number";
  const { operator = "", left, right } = code.operationOf(node) ?? {};
  if (/^([<>]=?|[=!]==?)$/.test(operator)) return "boolean";
  const annotation = code.annotationOf(node);
  if (annotation) return textOf(annotation);
  const copied = code.methodCallOf(node);
  const parts = [
    ...(["+", "&&", "||"].includes(operator) ? [left, right] : code.sourcesOf(node)),
    code.inferredVariableOf(node)?.initializer,
    copied && /^(slice|filter|sort|reverse|concat|fill)$/.test(copied.name) && copied.receiver,
  ];
  const types = parts.flatMap((each) =>
    each && depth < 9 ? guessType(code, each, depth + 1) : [],
  );
  const own = right ? undefined : TYPE_BY_PATTERN.find(([pattern]) => pattern.test(text))?.[1];
  const found = own ?? types.find((type) => type !== "number") ?? "number";
  // An integer plus another number may have a fraction.
  return right && /^[iuf]\d+$/.test(found) ? "number" : found;
}

function guessResult(code: Code, func: Asc.FunctionDeclaration): string {
  const { as } = code;
  if (func.body instanceof as.ExpressionStatement) return guessType(code, func.body.expression);
  const values = code
    .nodesAround(func.range)
    .filter((node) => node instanceof as.ReturnStatement)
    .filter((node) => code.enclosing(node, as.FunctionDeclaration) === func)
    .flatMap(({ value }) => (value ? guessType(code, value) : []));
  return values.find((type) => type !== "number") ?? values[0] ?? "void";
}

function addResultType(code: Code, func: Asc.FunctionDeclaration): Advice {
  const name = func.name.text ? quote(func.name) : "This function";
  const at = func.signature.returnType.range.start;
  return {
    text: `${name} needs a return type, also if that is \`void\`. Check that the one below is right.`,
    topic,
    edits: [insert(at, `: ${guessResult(code, func)}`)],
  };
}

export const MISSING_TYPES: Hint[] = [
  [
    [ERRORS.typeExpected],
    ({ range, code }) => {
      const { as } = code;
      const nodes = code.nodesAround(range);
      const func = nodes.find(
        (node) =>
          node instanceof as.FunctionDeclaration &&
          node.signature.returnType.range.start === range.end &&
          as.isTypeOmitted(node.signature.returnType),
      );
      if (func) return addResultType(code, func as Asc.FunctionDeclaration);

      const named = nodes.find(
        (node) =>
          (node instanceof as.ParameterNode ||
            node instanceof as.VariableLikeDeclarationStatement) &&
          Math.abs(node.name.range.end - range.end) <= Number(textOf(node).includes("?")),
      ) as Asc.ParameterNode | undefined;
      if (!named) return undefined;
      const { name, initializer } = named;
      const scope = code.enclosing(named, as.FunctionDeclaration) ?? named;
      const type = initializer
        ? guessType(code, initializer)
        : guessFromUse(name.text, textOf(scope));
      return {
        text: `${quote(name)} needs a type. Check that the one below is right. \`i32\` is faster than \`number\` for an index or a count.`,
        topic,
        edits: [insert(range.end, `: ${type}`)],
      };
    },
  ],
  [
    [ERRORS.optionalParameter, ERRORS.optionalProperty],
    ({ range, rest }) => {
      const [whole, name, type] = /^(\w+)\?\s*:\s*([^,;)}\n]*[^\s,;)}])/.exec(rest) ?? [];
      if (!whole) return undefined;
      const isNumber = /^(number|f32|f64)$/.test(type);
      const plain = /^bool/.test(type) ? "false" : /^[iu](\d+|size)$/.test(type) ? "0" : undefined;
      const value = isNumber ? "NaN" : (plain ?? "null");
      const written = `${name}: ${type}${value === "null" ? " | null" : ""} = ${value}`;
      return {
        text: `There is no \`undefined\`. Give ${quote(name)} the value that it should have if it is left out. If nothing fits, use \`${value}\`, and test for it with \`${isNumber ? `isNaN(${name})` : `${name} == ${value}`}\`.`,
        topic: "undefined-and-unions",
        edits: [replace({ start: range.start, end: range.start + whole.length }, written)],
      };
    },
  ],
  [
    [ERRORS.unknownName],
    ({ range }) =>
      /^(any|unknown|object)$/.test(range.toString()) && {
        text: `There is no ${quote(range.toString())}. Write the type that the value has, or make the function generic, with \`<T>\`.`,
        topic,
      },
  ],
];
