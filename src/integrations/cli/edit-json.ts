// Adds to a JSON file with comments. jsonc-parser's own `modify` would reformat the lines it touches.
import { findNodeAtLocation, type Node, parseTree } from "jsonc-parser";

function inline(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(inline).join(", ")}]`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  const properties = Object.entries(value).map(([key, part]) => `${inline(key)}: ${inline(part)}`);
  return `{ ${properties.join(", ")} }`;
}

function insert(text: string, offset: number, addition: string): string {
  return text.slice(0, offset) + addition + text.slice(offset);
}

/** The line break and the indentation before a node, or a space if it does not start its line. */
function spaceBefore(text: string, { offset }: Node): string {
  return /\r?\n[ \t]*$/.exec(text.slice(0, offset))?.[0] ?? " ";
}

/** Adds an element or a property at the end, on a line of its own if the last one has one. */
function append(text: string, { children = [], offset }: Node, addition: string): string {
  const last = children.at(-1);
  if (!last) return insert(text, offset + 1, addition);
  const [end, space] = [last.offset + last.length, spaceBefore(text, last)];
  // A comment at the end of the last line stays on that line.
  const rest =
    space === " " ? null : /^[ \t]*(,?)[ \t]*(?:\/\/.*|\/\*.*\*\/)?(?=\r?\n)/.exec(text.slice(end));
  if (!rest) return insert(text, end, `,${space}${addition}`);
  const [line, comma] = rest;
  return insert(insert(text, end + line.length, space + addition + comma), end, comma ? "" : ",");
}

/**
 * Adds `values` to the list at `keys`, at its start or its end. If there is no such list yet, it is
 * created with `inherited` as its other values.
 */
export function addToList(
  text: string,
  keys: string[],
  values: string[],
  { inherited, atStart = false }: { inherited: string[]; atStart?: boolean },
): string {
  const tree = parseTree(text, [], { allowTrailingComma: true });
  if (!tree) return addToList(`${text}{}\n`, keys, values, { inherited, atStart });
  const list = findNodeAtLocation(tree, keys);
  if (list) {
    const [first] = list.children ?? [];
    const addition = values.map(inline).join(", ");
    return atStart && first
      ? insert(text, first.offset, `${addition},${spaceBefore(text, first)}`)
      : append(text, list, addition);
  }
  const depth = keys.findIndex((_, index) => !findNodeAtLocation(tree, keys.slice(0, index + 1)));
  const whole: unknown = atStart ? [...values, ...inherited] : [...inherited, ...values];
  const value = keys.slice(depth + 1).reduceRight((inner, key) => ({ [key]: inner }), whole);
  const parent = findNodeAtLocation(tree, keys.slice(0, depth)) as Node;
  return append(text, parent, `${inline(keys[depth])}: ${inline(value)}`);
}
