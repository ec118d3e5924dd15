// Syntax that asc cannot parse. There is no tree for it, so these hints read the text.
import { type Advice, type Edit, insert, quote, replace } from "../advice.js";
import { ERRORS, freeName, type Hint, type Refusal, splitBrackets } from "./refusal.js";

const span = (start: number, length: number): { start: number; end: number } => ({
  start,
  end: start + length,
});

/** `x = from[0], y = from[1]` for the pattern `[x, y]`. Only a pattern of plain names has such a form. */
function readParts(pattern: string, from: string): string | undefined {
  const parts = pattern.slice(1, -1).split(",");
  const reads = parts.map((part, index) => {
    const [, key, name = key] = /^\s*([\w$]*)(?:\s*:\s*([\w$]+))?\s*$/.exec(part) ?? [];
    if (!key) return key;
    return `${name} = ${pattern.startsWith("[") ? `${from}[${index}]` : `${from}.${key}`}`;
  });
  return reads.some((read) => read === undefined) ? undefined : reads.filter(Boolean).join(", ");
}

/** Two patterns in one scope start with different names, so they get different names here too. */
function nameOfWhole(refusal: Refusal, pattern: string): string {
  return freeName(refusal, `${/\w+/.exec(pattern)?.[0] ?? ""}Parts`);
}

function destructuring(pattern: string, edits?: Edit[]): Advice {
  const text = `There is no destructuring. Read each part of ${quote(pattern)} by its index or name.`;
  return { text, topic: "destructuring-and-spread", edits };
}

function destructuringLoop(refusal: Refusal, at: number, pattern: string, after: string): Advice {
  const [head, source, method] = /^\s+of\s+([\w$.]+?)(\.entries\(\))?\s*\)\s*\{?/.exec(after) ?? [];
  const { text } = refusal.range.source;
  const name = source?.split(".").pop();
  const isMap = new RegExp(`\\b${name}\\b\\s*(:|=\\s*new)\\s*Map\\b`).test(text);
  const [key, value] = pattern.slice(1, -1).split(",");
  const [i, item] = [freeName(refusal, "index"), freeName(refusal, isMap ? "keys" : "item")];
  const reads = isMap
    ? `${key} = ${item}[${i}],${value} = ${source}.get(${key})`
    : method
      ? `${key} = ${i},${value} = ${source}[${i}]`
      : readParts(pattern, `${source}[${i}]`);
  if (!head || !reads) return destructuring(pattern);
  const start = isMap ? `${item} = ${source}.keys(), ${i} = 0` : `${i} = 0`;
  const loop = `let ${start}; ${i} < ${isMap ? item : source}.length; ${i}++) { const ${reads};`;
  const end = at + pattern.length + head.length;
  const edits = [replace({ start: refusal.range.start, end }, loop)];
  const statement = /^[^;\n]*;/.exec(text.slice(end))?.[0];
  if (head.endsWith("{")) return destructuring(pattern, edits);
  return destructuring(pattern, statement ? [...edits, insert(end + statement.length, " }")] : []);
}

function destructuringVariable(refusal: Refusal, at: number, pattern: string): Advice {
  const after = refusal.range.source.text.slice(at + pattern.length);
  if (/^\s+of\b/.test(after)) return destructuringLoop(refusal, at, pattern, after);
  const [whole, value] = /^\s*=\s*([^;\n]*[^\s;])/.exec(after) ?? [];
  if (!whole || /[[({,]$/.test(value)) return destructuring(pattern);
  const [names, values] = [pattern, value].map((each) => splitBrackets(each));
  const from = /^[\w$.]+$/.test(value) ? value : nameOfWhole(refusal, pattern);
  const reads =
    value.startsWith("[") && values?.length === value.length
      ? names?.parts.map((name, index) => `${name} = ${values.parts[index]}`).join(", ")
      : readParts(pattern, from)?.replace(/^/, () =>
          from === value ? "" : `${from} = ${value}, `,
        );
  return destructuring(
    pattern,
    reads ? [replace(span(at, pattern.length + whole.length), reads)] : [],
  );
}

function destructuringParameter(refusal: Refusal, at: number, pattern: string): Advice {
  const after = refusal.range.source.text.slice(at + pattern.length);
  const name = nameOfWhole(refusal, pattern);
  const [head, reads] = [/^[^{\n]*\{/.exec(after)?.[0], readParts(pattern, name)];
  if (!head || !reads) return destructuring(pattern);
  const body = at + pattern.length + head.length;
  return destructuring(pattern, [
    replace(span(at, pattern.length), name),
    insert(body, ` const ${reads};`),
  ]);
}

/** A class in place of a type that describes an object. */
function objectType(refusal: Refusal, parts: string[], length: number): Advice {
  const { range, before, rest } = refusal;
  const topic = "objects-and-records";
  const [, key, value] = /^\[\w+:\s*(\w+)\]:\s*(.+)/.exec(parts[0] ?? "") ?? [];
  if (key) return useMap(refusal, length, `Map<${key}, ${value}>`);
  const text =
    "The type of an object has to be a class. An object literal can then have that type.";
  const [alias, name] = /\btype\s+(\w+)\s*=\s*$/.exec(before) ?? [];
  const fields = `{ ${parts.map((part) => `${part};`).join(" ")} }`;
  if (alias) {
    const whole = span(
      range.start - alias.length,
      alias.length + length + Number(rest[length] === ";"),
    );
    return { text, topic, edits: [replace(whole, `class ${name} ${fields}`)] };
  }
  const named = parts.map((part) =>
    part.replace(/\W.*/s, "").replace(/^./, (first) => first.toUpperCase()),
  );
  const made = named.join("").slice(0, 30) || "Empty";
  return {
    text,
    topic,
    edits: [replace(span(range.start, length), made)],
    needs: `class ${made} ${fields}`,
  };
}

/** `map.has(key) ? map[key] : 0` for each `map[key] || 0`, since a Map fails for a missing key. */
function guardReads(text: string, map: string): Edit[] {
  const reads = text.matchAll(
    new RegExp(`(?<![\\w.$])((?:this\\.)?${map})(?:\\.get)?(?=[[(])`, "g"),
  );
  return [...reads].flatMap(({ 0: start, 1: name, index }) => {
    const read = text.slice(
      index,
      index + start.length + (splitBrackets(text.slice(index + start.length))?.length ?? 0),
    );
    const [otherwise] = /^\s*(\|\||\?\?)/.exec(text.slice(index + read.length)) ?? [];
    const guarded = `${name}.has(${read.slice(start.length + 1, -1)}) ? ${read} :`;
    return otherwise ? replace(span(index, read.length + otherwise.length), guarded) : [];
  });
}

/** A Map in place of the type of an object with any keys, which is `length` characters long. */
export function useMap({ range, before, rest }: Refusal, length: number, map: string): Advice {
  const [empty = ""] = /^\s*=\s*\{\s*\}/.exec(rest.slice(length)) ?? [];
  const name = /(\w+)\s*:\s*$/.exec(before)?.[1];
  return {
    text: "An object cannot gain keys. Use a Map, which also takes `map[key]`. Reading a missing key is an error, so test `has(key)` first.",
    topic: "objects-and-records",
    edits: [
      replace(span(range.start, length + empty.length), empty ? `${map} = new ${map}()` : map),
      ...(name ? guardReads(range.source.text, name) : []),
    ],
  };
}

export const NO_EXCEPTIONS: Advice = {
  text: "An error cannot be caught inside the module: `throw` ends the call, and JavaScript can catch it there. Test for the failure first, or return a value such as `null` or `NaN` that stands for it.",
  topic: "exceptions",
};

export const SYNTAX: Hint[] = [
  [
    [ERRORS.typeExpected, ERRORS.notImplemented],
    (refusal) => {
      const { range, rest, message } = refusal;
      const found =
        /Type expected|[Tt]uple/.test(message) && /^[[{]/.test(rest) && splitBrackets(rest);
      if (!found) return undefined;
      if (rest.startsWith("{")) return objectType(refusal, found.parts, found.length);
      const types = new Set(found.parts.map((part) => part.replace(/^\w+\s*:\s*/, "")));
      const topic = "tuples";
      const tuple = quote(rest.slice(0, found.length));
      if (types.size === 1) {
        const edits = [replace(span(range.start, found.length), `${[...types][0]}[]`)];
        return { text: `There are no tuples. For ${tuple}, use an array.`, topic, edits };
      }
      const fields = found.parts.map((part, index) =>
        /^\w+\s*:/.test(part) ? part : `item${index}: ${part}`,
      );
      const example = fields.map((field) => field.replace(/:.*/, ": …")).join(", ");
      const name = freeName(refusal, "Tuple");
      return {
        text: `There are no tuples. For ${tuple}, use a class, and write its values as \`{ ${example} }\`.`,
        topic,
        edits: [replace(span(range.start, found.length), name)],
        needs: `class ${name} { ${fields.join("; ")}; }`,
      };
    },
  ],
  [
    [ERRORS.identifierExpected],
    (refusal) => {
      const [start, keyword] = /^(?:(const|let|var)|[(,])\s*(?=[[{])/.exec(refusal.rest) ?? [];
      const found = start && splitBrackets(refusal.rest.slice(start.length));
      if (!start || !found) return undefined;
      const pattern = refusal.rest.slice(start.length, start.length + found.length);
      const at = refusal.range.start + start.length;
      return (keyword ? destructuringVariable : destructuringParameter)(refusal, at, pattern);
    },
  ],
  [[ERRORS.tokenExpected], ({ rest }) => /^catch\s*\{/.test(rest) && NO_EXCEPTIONS],
  [
    [ERRORS.constWithoutValue],
    ({ rest }) =>
      /^\w+\s+in\s/.test(rest) && {
        text: "There is no `for…in`. Count from 0 to the `length` of an array, or of a Map's `keys()`.",
        topic: "loops",
      },
  ],
  [
    [ERRORS.expressionExpected],
    ({ range, before, rest }) =>
      before.endsWith("?") &&
      /^[?.]/.test(rest) && {
        text: `There is no \`?${rest[0]}\`. Write the test out: \`a != null ? a${rest[0] === "." ? ".b" : ""} : otherwise\`, or for a Map \`map.has(key) ? map.get(key) : otherwise\`.`,
        topic: "undefined-and-unions",
        edits: guardReads(range.source.text, /(\w+)\.get\([^\n]*$/.exec(before)?.[1] ?? "(?!)"),
      },
  ],
];
