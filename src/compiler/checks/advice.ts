// What to write instead: changes to the user's source, and the lines that result.
import type { Asc } from "../asc/types.js";
import { textOf, type Variable } from "./code.js";

interface Span {
  start: number;
  end: number;
}

/** Puts text around a part of the source. With `replaces`, that part is removed. */
export interface Edit extends Span {
  before: string;
  after: string;
  replaces?: boolean;
}

export interface Advice {
  text: string;
  /** The heading in docs/from-typescript.md, as an anchor. */
  topic: string;
  edits?: Edit[];
  /** A declaration that the changed lines need. */
  needs?: string;
}

export function wrap({ start, end }: Span, before: string, after = ""): Edit {
  return { start, end, before, after };
}

export function insert(position: number, text: string): Edit {
  return wrap({ start: position, end: position }, text);
}

export function replace(span: Span, text: string): Edit {
  return { ...wrap(span, text), replaces: true };
}

export function convert(node: Asc.Node, type: string): Edit {
  return wrap(node.range, `${type}(`, ")");
}

export function annotate(variable: Variable, type: string): Edit {
  return insert(variable.name.range.end, `: ${type}`);
}

/** Makes an expression an `f64`: `3` becomes `3.0`, and `n` becomes `f64(n)`. */
export function toFloat(node: Asc.Node): Edit {
  return /^-?\d+$/.test(textOf(node)) ? wrap(node.range, "", ".0") : convert(node, "f64");
}

export function declareFloat(variable: Variable): Edit {
  const { initializer } = variable;
  const isLiteral = initializer && /^-?\d+$/.test(textOf(initializer));
  return isLiteral ? toFloat(initializer) : annotate(variable, "number");
}

/** Source text in a message, on one line and of a limited length. */
export function quote(source: Asc.Node | string): string {
  const text = (typeof source === "string" ? source : textOf(source)).replace(/\s+/g, " ");
  return `\`${text.length > 60 ? `${text.slice(0, 59)}…` : text}\``;
}

/** A type as users write it, without the paths of its classes. */
export function nameOf(type: Asc.Type): string {
  return type
    .toString()
    .replace(/[^<>,]*\//g, "")
    .replace(/\bString\b/g, "string")
    .replace(/\bf64\b/g, "number")
    .replace(/^Array<([\w<>]+)>$/, "$1[]");
}

/** Applies edits, and keeps the number of each line. An edit that collides with an earlier one is left out. */
function apply(text: string, edits: Edit[]): string {
  const swallows = (outer: Edit, inner: Edit): boolean =>
    Boolean(outer.replaces) && outer.start <= inner.start && inner.end <= outer.end;
  const kept: Edit[] = [];
  for (const edit of edits) {
    const collides = (other: Edit): boolean =>
      JSON.stringify(other) === JSON.stringify(edit) ||
      swallows(other, edit) ||
      swallows(edit, other);
    if (!kept.some(collides)) kept.push(edit);
  }
  // At one position, what ends there closes first, from the inside out. Then the outermost edit opens.
  const pieces = kept.flatMap(({ start, end, before, after, replaces }) => [
    { at: start, order: text.length - (end - start), text: before, skipsTo: replaces ? end : 0 },
    { at: end, order: end - start - text.length, text: after, skipsTo: 0 },
  ]);
  let [result, position] = ["", 0];
  for (const piece of pieces.sort((a, b) => a.at - b.at || a.order - b.order)) {
    result += text.slice(position, piece.at) + piece.text;
    result += text.slice(piece.at, piece.skipsTo).replace(/[^\n]/g, "");
    position = Math.max(position, piece.at, piece.skipsTo);
  }
  return result + text.slice(position);
}

/** Generated code can be one long line. */
const WIDTH = 300;

function changedLines(text: string, edits: Edit[]): string[] {
  const old = text.split("\n");
  return apply(text, edits)
    .split("\n")
    .flatMap((line, index) => {
      if (line === old[index]) return [];
      const first =
        line.length > WIDTH ? line.split("").findIndex((c, i) => c !== old[index][i]) : 0;
      const from = Math.max(0, first - WIDTH / 2);
      return `  ${index + 1} | ${line.slice(from, from + WIDTH)}`.trimEnd();
    });
}

/**
 * The paragraphs that follow a code frame. `sameLine` is all the advice for that line, so that
 * every message shows the same corrected line.
 */
export function formatAdvice(source: string, advice: Advice, sameLine: Advice[]): string[] {
  const all = advice.edits?.length ? [advice, ...sameLine] : [];
  const edits = all.flatMap((each) => each.edits ?? []);
  const lines = edits.length > 0 ? changedLines(source, edits) : [];
  const needs = new Set([advice, ...all].flatMap((each) => each.needs ?? []));
  return [
    lines.length > 0 ? `Write:\n${lines.join("\n")}` : "",
    needs.size > 0 ? `Add, if the file does not have it yet:\n  ${[...needs].join("\n  ")}` : "",
    `See node_modules/asc-loader/docs/from-typescript.md#${advice.topic}`,
  ].filter(Boolean);
}
