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

const NUMBERS_PER_PLACE = 4;
const parsed = new WeakMap<StackTable, SourceFunction[]>();

/** Returns the user's function that a frame is in. All that the frame says about it must agree. */
function functionOf(table: StackTable, frame: string): SourceFunction | undefined {
  const position = wasmPositionOf(frame);
  if (!position) return undefined;
  if (!parsed.has(table)) parsed.set(table, JSON.parse(table.functions) as SourceFunction[]);
  return parsed
    .get(table)
    ?.find(
      ([index, start, end, nameInBinary]) =>
        position.offset >= start &&
        position.offset < end &&
        (position.index ?? index) === index &&
        frame.includes(nameInBinary),
    );
}

/** Returns undefined for a frame of the standard library, or of code that asc has generated. */
export function toSourceFrame(table: StackTable, frame: string): string | undefined {
  const found = functionOf(table, frame);
  if (!found) return undefined;
  const [, start, , , name, places] = found;
  const offset = (wasmPositionOf(frame)?.offset ?? 0) - start;
  let last = 0;
  while (places[last + NUMBERS_PER_PLACE] <= offset) last += NUMBERS_PER_PLACE;
  const [, file, line, column] = places.slice(last);
  return file < 0 ? undefined : formatFrame(frame, name, `${table.files[file]}:${line}:${column}`);
}

/**
 * Finds the frames of the innermost call into the module: the first group of consecutive WebAssembly
 * frames that has one of the user's functions.
 */
export function findCall(
  table: StackTable,
  frames: string[],
): { start: number; end: number } | undefined {
  let start = frames.findIndex((frame) => functionOf(table, frame));
  if (start < 0) return undefined;
  let end = start;
  while (start > 0 && wasmPositionOf(frames[start - 1])) start--;
  while (end < frames.length && wasmPositionOf(frames[end])) end++;
  return { start, end };
}
