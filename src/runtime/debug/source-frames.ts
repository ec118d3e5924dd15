// Turns the WebAssembly frames of a stack into frames with the user's files, lines and columns.
import { formatFrame, wasmPositionOf } from "./frames.js";

/** A function that has code from the user's files. `protocol/stack-table.ts` describes the fields. */
export interface SourceFunction {
  index: number;
  start: number;
  end: number;
  nameInBinary: string;
  name: string;
  places: string;
}

export interface StackTable {
  files: string[];
  functions: SourceFunction[];
}

/** Returns the user's function that a frame is in. All that the frame says about it must agree. */
function functionOf({ functions }: StackTable, frame: string): SourceFunction | undefined {
  const position = wasmPositionOf(frame);
  return functions.find(
    ({ index, start, end, nameInBinary }) =>
      position &&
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
  const offset = (wasmPositionOf(frame)?.offset ?? 0) - found.start;
  const places = found.places.split(" ").map((place) => place.split(":").map(Number));
  const [, file, line, column] = places.filter(([start]) => start <= offset).pop() ?? places[0];
  if (file === undefined) return undefined;
  return formatFrame(frame, found.name, `${table.files[file]}:${line}:${column}`);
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
