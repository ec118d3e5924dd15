// Sets a list in a JSON file with comments. Every result is parsed again, and compared with what was meant.
import {
  applyEdits,
  type Edit,
  findNodeAtLocation,
  modify,
  type Node,
  type ParseError,
  parse,
  parseTree,
} from "jsonc-parser";
import { withPlainSpaces } from "../../core/tsconfig.js";

const LENIENT = { allowTrailingComma: true };

export function parseJson(text: string, errors: ParseError[] = []): unknown {
  return parse(withPlainSpaces(text), errors, { ...LENIENT, allowEmptyContent: true });
}

export function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** JSON on one line, in ASCII, which reads the same in every encoding. */
export function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (!isObject(value)) return escaped(JSON.stringify(value));
  const properties = Object.entries(value).map(([key, part]) => `${inline(key)}: ${inline(part)}`);
  return `{ ${properties.join(", ")} }`;
}

function escaped(json: string): string {
  return json.replace(
    /[\u0080-\uffff]/g,
    (each) => `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function withValue(object: unknown, [key, ...keys]: string[], value: unknown): unknown {
  if (key === undefined) return value;
  const old = isObject(object) ? object : {};
  return { ...old, [key]: withValue(old[key], keys, value) };
}

const insertion = (offset: number, content: string): Edit => ({ offset, length: 0, content });

/** The line break and the indentation before a node, or a space if it does not start its line. */
function spaceBefore(text: string, { offset }: Node): string {
  return /\r?\n[ \t]*$/.exec(text.slice(0, offset))?.[0] ?? " ";
}

/** Adds after the last element or property, on a line of its own if that has one. */
function append(text: string, last: Node, addition: string): Edit[] {
  const [end, space] = [last.offset + last.length, spaceBefore(text, last)];
  // A comment at the end of the last line stays on that line.
  const rest = space === " " ? null : /^[ \t]*(,?)[ \t]*(?:\/\/.*)?(?=\r?\n)/.exec(text.slice(end));
  if (!rest) return [insertion(end, `,${space}${addition}`)];
  const [line, comma] = rest;
  return [insertion(end, comma ? "" : ","), insertion(end + line.length, space + addition + comma)];
}

/** The usual cases, in the file's own layout: `modify` would reformat the lines that it touches. */
function editInStyle(text: string, node: Node, missing: string[], list: unknown[]): Edit[] {
  const { type, children = [] } = node;
  const [first, last] = [children[0], children.at(-1)];
  const [key, ...keys] = missing;
  const added = (values: unknown[]): string => values.map(inline).join(", ");
  const addition = key
    ? `${inline(key)}: ${inline(withValue({}, keys, list))}`
    : added(list.slice(children.length));
  if (type !== (key ? "object" : "array")) return [];
  if (!last) return [insertion(node.offset + 1, addition)];
  return key || first.value === list[0]
    ? append(text, last, addition)
    : [
        insertion(
          first.offset,
          `${added(list.slice(0, -children.length))},${spaceBefore(text, first)}`,
        ),
      ];
}

/** Of two properties with one name, TypeScript takes the last and jsonc-parser edits the first. */
function hideOverridden(text: string, { type, children = [] }: Node): string {
  const keys =
    type === "object" ? children.flatMap((property) => property.children?.[0] ?? []) : [];
  const overridden = keys.filter((key, index) =>
    keys.slice(index + 1).some(({ value }) => value === key.value),
  );
  const edits = overridden.map(({ offset, length }) => ({
    offset,
    length,
    content: `"${"_".repeat(length - 2)}"`,
  }));
  return children.reduce(hideOverridden, applyEdits(text, edits));
}

/** Returns the text with `list` at `keys`, or undefined if no edit gives exactly that. */
export function setList(text: string, keys: string[], list: unknown[]): string | undefined {
  const tree = parseTree(withPlainSpaces(text), [], LENIENT);
  if (!tree) return setList(`${text}${/\/\/.*$/.test(text) ? "\n" : ""}{}\n`, keys, list);
  const plain = hideOverridden(withPlainSpaces(text), tree);
  const root = parseTree(plain, [], LENIENT) as Node;

  // The deepest value on the way to the list. Unless it is an object, it is replaced as a whole.
  const nodes = keys.flatMap(
    (_, index) => findNodeAtLocation(root, keys.slice(0, index + 1)) ?? [],
  );
  const node = nodes.at(-1) ?? root;
  const depth = Math.min(keys.length, nodes.length + Number(node.type === "object"));
  const attempts = [
    editInStyle(plain, node, keys.slice(nodes.length), list),
    modify(plain, keys.slice(0, depth), withValue({}, keys.slice(depth), list), {}).map((edit) => ({
      ...edit,
      content: escaped(edit.content),
    })),
  ];
  const wanted = JSON.stringify(withValue(parseJson(text), keys, list));
  return attempts
    .map((edits) => applyEdits(text, edits))
    .find((result) => {
      const errors: ParseError[] = [];
      return JSON.stringify(parseJson(result, errors)) === wanted && errors.length === 0;
    });
}
