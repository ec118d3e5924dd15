// Parts of the language and of its library that AssemblyScript does not have.
import type { Asc } from "../../asc/types.js";
import { type Advice, insert, quote, replace, wrap } from "../advice.js";
import { type Code, textOf } from "../code.js";
import { guessType } from "./missing-types.js";
import { ERRORS, freeName, type Hint, type Refusal } from "./refusal.js";
import { NO_EXCEPTIONS } from "./syntax.js";

const LIBRARY = "the-standard-library";

function closure({ range, node, code }: Refusal): Advice {
  const name = quote(range.toString());
  const inner = node && code.enclosing(node, code.as.FunctionExpression);
  const call = code.methodCallOf(inner && code.parentOf(inner));
  const way = call
    ? `Write a \`for\` loop over ${quote(call.receiver)} in place of \`${call.name}\`, or move ${name} to the top of the file.`
    : `Pass ${name} as a parameter, or move it to the top of the file.`;
  return {
    text: `An inner function cannot use ${name}, which belongs to the outer one. ${way}`,
    topic: "closures",
  };
}

/** The declared type, or the creation, of what a name stands for. */
function describe(code: Code, node: Asc.Node): string {
  const written = code.annotationOf(node) ?? code.inferredVariableOf(node)?.initializer;
  return written ? textOf(written) : "";
}

function forOf(refusal: Refusal): Advice | undefined {
  const { node, code } = refusal;
  if (!(node instanceof code.as.ForOfStatement)) return undefined;
  const { variable, iterable, body } = node;
  const kind = describe(code, iterable);
  const index = freeName(refusal, "index");
  const source = textOf(iterable) + (/^(new )?Set\b/.test(kind) ? ".values()" : "");
  const items = /^[\w$.]+$/.test(source) ? source : freeName(refusal, "items");
  const start = `${items === source ? "" : `${items} = ${source}, `}${index} = 0`;
  const head = `let ${start}; ${index} < ${items}.length; ${index}++`;
  const read = `${textOf(variable)} = ${items}[${index}];`;
  const isBlock = body instanceof code.as.BlockStatement;
  const isClosed = refusal.range.source.text[body.range.end] === ";" && !textOf(body).endsWith(";");
  const whole = { start: body.range.start, end: body.range.end + Number(isClosed) };
  return {
    text: `There is no \`for…of\`. Count with an index.${kind === "string" ? " That takes a character above U+FFFF, such as an emoji, as two." : ""}`,
    topic: "loops",
    edits: [
      replace({ start: variable.range.start, end: iterable.range.end }, head),
      isBlock ? insert(body.range.start + 1, ` ${read}`) : wrap(whole, `{ ${read} `, " }"),
    ],
  };
}

function spread({ node, code }: Refusal, list = node && code.parentOf(node)): Advice {
  const advice = {
    text: "There is no spread. Pass the array itself, or loop over it.",
    topic: "destructuring-and-spread",
  };
  const withoutDots = (each: Asc.Node): string => textOf(each).replace(/^\.\.\./, "");
  if (list instanceof code.as.ArrayLiteralExpression) {
    const parts = list.elementExpressions.map((each) => {
      const { operand } = each as Asc.UnaryExpression;
      if (!textOf(each).startsWith("...")) return `[${textOf(each)}]`;
      const kind = describe(code, operand);
      return (
        withoutDots(each) +
        (kind === "string" ? '.split("")' : /^(new )?Set\b/.test(kind) ? ".values()" : "")
      );
    });
    const copy =
      parts.length > 1
        ? parts.reduce((all, part) => `${all}.concat(${part})`)
        : `${parts[0]}.slice()`;
    return {
      ...advice,
      text: "There is no spread. Use `slice` and `concat`.",
      edits: [replace(list.range, copy)],
    };
  }
  const call = code.methodCallOf(list);
  if (!list || call?.values.length !== 1) return advice;
  const array = withoutDots(call.values[0]);
  const callee = code.calleeOf(list);
  const start = { "Math.min": "Infinity", "Math.max": "-Infinity" }[callee];
  const written = start
    ? `${array}.reduce<number>((best, each) => ${callee}(best, each), ${start})`
    : call.name === "push" &&
      `for (let n = ${array}.length, k = 0; k < n; k++) ${callee}(${array}[k])`;
  return { ...advice, edits: written ? [replace(list.range, written)] : [] };
}

function union({ range, before, rest }: Refusal): Advice {
  const topic = "undefined-and-unions";
  if (/^undefined\b/.test(rest))
    return {
      text: "There is no `undefined`. A string or an object can be `null`.",
      topic,
      edits: [replace(range, "null")],
    };
  const [first] = /(["'][^"'\n]*["']\s*\|\s*)+$/.exec(before) ?? [];
  const [others] = /^["'][^"']*["'](\s*\|\s*["'][^"']*["'])*/.exec(rest) ?? [];
  if (first && others) {
    const whole = { start: range.start - first.length, end: range.start + others.length };
    return {
      text: "There are no unions of strings. Use `string`, or an `enum`.",
      topic,
      edits: [replace(whole, "string")],
    };
  }
  const types = quote(`${/[\w[\]<>]+\s*\|\s*$/.exec(before)?.[0] ?? ""}${range}`);
  return {
    text: `A value has one type, and cannot be ${types}. Write one function for each type, or a generic one. For objects, use a base class. Only \`| null\` is allowed.`,
    topic,
  };
}

function objectLiteral(refusal: Refusal): Advice | undefined {
  const { node, code, message } = refusal;
  const { as } = code;
  if (!(node instanceof as.ObjectLiteralExpression)) return undefined;
  const topic = "objects-and-records";
  if (message.includes("Interface")) {
    const name = code.types.get(node)?.expected.getClass()?.prototype.identifierNode;
    const keyword = name && /interface\s+$/.exec(name.range.source.text.slice(0, name.range.start));
    const isHere = keyword && name.range.source === node.range.source;
    return {
      text: `An object literal needs a class as its type, and ${name ? quote(name) : "this"} is an interface.`,
      topic,
      edits: isHere ? [replace({ start: keyword.index, end: name.range.start }, "class ")] : [],
    };
  }
  const name = freeName(
    refusal,
    node.names
      .map(({ text }) => text[0].toUpperCase() + text.slice(1))
      .join("")
      .slice(0, 30) || "Empty",
  );
  const fields = node.names.map(
    ({ text }, index) => `${text}: ${guessType(code, node.values[index])};`,
  );
  return {
    text: "An object literal needs a class as its type. Check the types of the fields below. If the object gains keys later, use a Map.",
    topic,
    edits: [wrap(node.range, "(", ` as ${name})`)],
    needs: `class ${name} { ${fields.join(" ")} }`,
  };
}

const WITHOUT_PATTERNS =
  "`indexOf`, `startsWith`, `split` or `replaceAll` with a fixed string, or a loop over `charCodeAt`. Or do the matching in JavaScript, and pass its result.";

function pattern({ range, node, code }: Refusal): Advice {
  const [, fixed, flag] = /^\/([\w ,;:=<>@#%&!~-]+)\/(g?)$/.exec(range.toString()) ?? [];
  const user = node && code.parentOf(node);
  const call = code.methodCallOf(user);
  const advice = {
    text: `There are no regular expressions. In place of ${quote(range.toString())}, use ${WITHOUT_PATTERNS}`,
    topic: "regular-expressions",
  };
  if (!fixed || !call || !/^(split|replace|replaceAll)$/.test(call.name)) return advice;
  const all =
    flag && call.name === "replace"
      ? [insert((user as Asc.CallExpression).expression.range.end, "All")]
      : [];
  return { ...advice, edits: [replace(range, `"${fixed}"`), ...all] };
}

const NOT_IMPLEMENTED: Record<string, ((refusal: Refusal) => Advice | undefined) | undefined> = {
  Closures: closure,
  Iterators: forOf,
  "Spread operator": spread,
  "union types": union,
  Exceptions: () => NO_EXCEPTIONS,
  "Regular expressions": pattern,
  "Interface hidden classes": objectLiteral,
};

/** What to use in place of a method or an object that the standard library lacks. */
const MISSING = new Map(
  Object.entries({
    toFixed:
      "Round with `Math.round(x * 100) / 100`, or return the number and format it in JavaScript.",
    "from of":
      "Create the array with `new Array<T>(length)`, and fill it in a loop. A Map's `keys()` and `values()` are arrays already.",
    "find findLast": "Use `findIndex`, which gives -1 if there is no match.",
    "forEach entries": "Count through `keys()` or `values()` with an index.",
    flatMap: "Use `map` and then `flat`.",
    "toSorted toReversed": "Copy the array with `slice()`, and then `sort` or `reverse` it.",
    "match matchAll search": `There are no regular expressions. Use ${WITHOUT_PATTERNS}`,
    JSON: "Parse and write JSON in JavaScript, or use the package json-as.",
    undefined:
      "Use `null` for a string or an object, and `NaN` or -1 for a number. Reading outside an array is an error, so compare the index with `length` first.",
  }).flatMap(([names, text]) => names.split(" ").map((name) => [name, text] as const)),
);

export const FEATURES: Hint[] = [
  [
    [ERRORS.notImplemented],
    (refusal) => NOT_IMPLEMENTED[refusal.message.replace("Not implemented: ", "")]?.(refusal),
  ],
  [
    [ERRORS.notAssignable],
    (refusal) => refusal.message.includes("'<object>'") && objectLiteral(refusal),
  ],
  [
    [ERRORS.notNullable],
    ({ range }) => ({
      text: `Only a string or an object can be \`null\`. For a missing ${quote(range.toString())}, use a value that cannot occur otherwise, such as \`NaN\` or -1.`,
      topic: "undefined-and-unions",
    }),
  ],
  [
    [ERRORS.readOnly],
    (refusal) => {
      const { node, code } = refusal;
      const { ArrayLiteralExpression } = code.as;
      const assignment = node && code.parentOf(node);
      const { right } = code.operationOf(assignment) ?? {};
      if (!assignment || !(node instanceof ArrayLiteralExpression) || !right) return undefined;
      const name = freeName(refusal, "next");
      const values =
        right instanceof ArrayLiteralExpression ? right.elementExpressions.map(textOf) : undefined;
      const saved = values?.map((value, index) => `${name}${index} = ${value}`) ?? [
        `${name} = ${textOf(right)}`,
      ];
      const stores = node.elementExpressions.map(
        (each, index) => `${textOf(each)} = ${name}${values ? index : `[${index}]`};`,
      );
      const end =
        assignment.range.end + Number(refusal.range.source.text[assignment.range.end] === ";");
      return {
        text: "There is no destructuring. Save the values, and assign each.",
        topic: "destructuring-and-spread",
        edits: [
          replace(
            { start: assignment.range.start, end },
            `{ const ${saved.join(", ")}; ${stores.join(" ")} }`,
          ),
        ],
      };
    },
  ],
  [
    [ERRORS.argumentCount],
    (refusal) => {
      const { node, code } = refusal;
      const call = code.methodCallOf(node);
      if (!node || !call) return undefined;
      if (call.values.some((each) => textOf(each).startsWith("..."))) return spread(refusal, node);
      const callee = code.calleeOf(node);
      const isMath = /^Mathf?\.(min|max|hypot)$/.test(callee);
      if (call.values.length < 2 || !(isMath || call.name === "push")) return undefined;
      // Only the commas change, so that other advice for the arguments still applies.
      const gaps = call.values
        .slice(1)
        .map(({ range }, index) => ({ start: call.values[index].range.end, end: range.start }));
      const edits = isMath
        ? gaps
            .slice(1)
            .map(({ start }) => wrap({ start: node.range.start, end: start }, `${callee}(`, ")"))
        : [wrap(node.range, "(", ")"), ...gaps.map((gap) => replace(gap, `), ${callee}(`))];
      return {
        text: `${quote(callee)} takes ${isMath ? "two numbers" : "one value"}. Call it more than once.`,
        topic: LIBRARY,
        edits,
      };
    },
  ],
  [
    [ERRORS.unknownProperty, ERRORS.unknownName],
    ({ range, message }) => {
      const name = range.toString();
      const text = /does not exist on type '(?!~lib\/)/.test(message)
        ? undefined
        : MISSING.get(name);
      return (
        text !== undefined && { text: `There is no ${quote(name)} here. ${text}`, topic: LIBRARY }
      );
    },
  ],
];
