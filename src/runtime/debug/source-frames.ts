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
  line: number;
  column: number;
  /** Whether the table has this very instruction, and not only an earlier one. */
  isExact: boolean;
}

const NUMBERS_PER_PLACE = 4;
const parsed = new WeakMap<StackTable, SourceFunction[]>();

/** The last place of a function at or before an offset in the binary. */
function placeAt([, start, , , name, places]: SourceFunction, offset: number): Place {
  let last = 0;
  while (start + places[last + NUMBERS_PER_PLACE] <= offset) last += NUMBERS_PER_PLACE;
  const [from, file, line, column] = places.slice(last, last + NUMBERS_PER_PLACE);
  return { name, file, line, column, isExact: start + from === offset };
}

/** Returns undefined if the frame is in none of the user's functions. All that it says must agree. */
function placeOf(table: StackTable, frame: string): Place | undefined {
  const position = wasmPositionOf(frame);
  if (!position) return undefined;
  if (!parsed.has(table)) parsed.set(table, JSON.parse(table.functions) as SourceFunction[]);
  const places = position.offsets.flatMap((offset) => {
    const found = parsed
      .get(table)
      ?.find(
        ([index, start, end, nameInBinary]) =>
          offset >= start &&
          offset < end &&
          (position.index ?? index) === index &&
          frame.includes(nameInBinary),
      );
    return found ? placeAt(found, offset) : [];
  });
  return places.find(({ isExact }) => isExact) ?? places[0];
}

/** Returns undefined for a frame of the standard library, or of code that asc has generated. */
export function toSourceFrame(table: StackTable, frame: string): string | undefined {
  const place = placeOf(table, frame);
  if (!place || place.file < 0) return undefined;
  return formatFrame(frame, place.name, `${table.files[place.file]}:${place.line}:${place.column}`);
}

/**
 * Finds the frames of the innermost call into the module: the first group of consecutive WebAssembly
 * frames that has one of the user's functions.
 */
export function findCall(
  table: StackTable,
  frames: string[],
): { start: number; end: number } | undefined {
  let start = frames.findIndex((frame) => placeOf(table, frame));
  if (start < 0) return undefined;
  let end = start;
  while (start > 0 && wasmPositionOf(frames[start - 1])) start--;
  while (end < frames.length && wasmPositionOf(frames[end])) end++;
  return { start, end };
}
