// Turns the WebAssembly frames of a stack into frames with the user's files, lines and columns.
import { formatFrame, wasmPositionOf } from "./frames.js";

/** `protocol/stack-table.ts` describes both of these. */
type SourceFunction = [
  index: number,
  start: number,
  end: number,
  nameInBinary: string,
  name: string,
  places: number[],
];

export interface StackTable {
  files: string[];
  functions: string;
}

interface Place {
  /** The function's name. */
  name: string;
  file: number;
  /** Both are 0 if only the function is known. */
  line: number;
  column: number;
  /** Whether the table has this very instruction, and not only an earlier one. */
  isExact: boolean;
}

const NUMBERS_PER_PLACE = 4;
/** WebKit shows only the index of a function that it has compiled before the binary's names arrived. */
const UNNAMED = /^\d+@/;
export const RUN_GLUE = /\brunGlue\b/;
const parsed = new WeakMap<StackTable, SourceFunction[]>();

/** The last place of a function at or before an offset in the binary. */
function placeAt([, start, , , name, places]: SourceFunction, offset: number): Place {
  let last = 0;
  while (start + places[last + NUMBERS_PER_PLACE] <= offset) last += NUMBERS_PER_PLACE;
  const [from, file, line, column] = places.slice(last, last + NUMBERS_PER_PLACE);
  return { name, file, line, column, isExact: start + from === offset };
}

/** Where an `abort` says that it is. The file has asc's name for it. */
export type AbortPlace = [file: string, line: number, column: number];

/**
 * For a frame with no offset. Its line is that of the `abort` if the function has that line, or else
 * the function's only line.
 */
function placeInFunction(table: StackTable, func: SourceFunction, abort?: AbortPlace): Place {
  const [, start, , , , numbers] = func;
  const all = numbers.flatMap((offset, index) =>
    index % NUMBERS_PER_PLACE ? [] : placeAt(func, start + offset),
  );
  const own = all.filter(({ file }) => file >= 0);
  const [aborted = "", line, column] = abort ?? [];
  const name = `/${aborted}`.replace(/.*\//, "/");
  const atAbort = own.find(
    (place) => place.line === line && `/${table.files[place.file]}`.endsWith(name),
  );
  if (atAbort) return { ...atAbort, column: column as number };
  const [first = all[0]] = own;
  const isOneLine = own.every((place) => place.line === first.line && place.file === first.file);
  return isOneLine ? first : { ...first, line: 0, column: 0 };
}

/** Returns undefined if the frame is in none of the user's functions. All that it says must agree. */
function placeOf(table: StackTable, frame: string, abort?: AbortPlace): Place | undefined {
  const position = wasmPositionOf(frame);
  if (!position) return undefined;
  if (!parsed.has(table)) parsed.set(table, JSON.parse(table.functions) as SourceFunction[]);
  const named = (parsed.get(table) as SourceFunction[]).filter(
    ([index, , , nameInBinary]) =>
      (position.index ?? index) === index && (frame.includes(nameInBinary) || UNNAMED.test(frame)),
  );
  if (position.offsets.length === 0) return named[0] && placeInFunction(table, named[0], abort);
  const places = position.offsets.flatMap((offset) => {
    const found = named.find(([, start, end]) => offset >= start && offset < end);
    return found ? placeAt(found, offset) : [];
  });
  return places.find(({ isExact }) => isExact) ?? places[0];
}

/** Returns undefined for a frame of the standard library, or of code that asc has generated. */
export function toSourceFrame(
  table: StackTable,
  frame: string,
  abort?: AbortPlace,
): string | undefined {
  const place = placeOf(table, frame, abort);
  if (!place || place.file < 0) return undefined;
  const { name, file, line, column } = place;
  return formatFrame(frame, name, table.files[file] + (line ? `:${line}:${column}` : ""));
}

/** Whether a host function has called this frame's module, so that ours is further down the stack. */
function isCalledByHost(frames: string[], index: number): boolean {
  const end = frames.findIndex((frame, at) => at > index && !wasmPositionOf(frame));
  const next = frames.slice(end).find((frame) => wasmPositionOf(frame) || RUN_GLUE.test(frame));
  return end >= 0 && next !== undefined && !RUN_GLUE.test(next);
}

/**
 * Finds the frames of the innermost call into the module: the first group of consecutive WebAssembly
 * frames that has one of the user's functions.
 */
export function findCall(
  table: StackTable,
  frames: string[],
): { start: number; end: number } | undefined {
  let start = frames.findIndex(
    (frame, index) =>
      placeOf(table, frame) && !(UNNAMED.test(frame) && isCalledByHost(frames, index)),
  );
  if (start < 0) return undefined;
  let end = start;
  while (start > 0 && wasmPositionOf(frames[start - 1])) start--;
  while (end < frames.length && wasmPositionOf(frames[end])) end++;
  return { start, end };
}
