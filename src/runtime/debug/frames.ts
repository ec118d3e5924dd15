// Reads and writes the lines of `error.stack`, in the formats of V8, Firefox, WebKit and Jest.

/** Where a frame is in a WebAssembly binary. */
export interface WasmPosition {
  /** The function's index. Jest leaves it out. */
  index?: number;
  /** The instruction's offset in the binary, or two possible ones. WebKit gives none. */
  offsets: number[];
}

/** Splits a stack into the text before the frames, which only V8 has, and the frames. */
export function splitStack(stack: string, message: unknown): [head: string[], frames: string[]] {
  const lines = stack.split("\n");
  const isV8 = /^\s+at /m.test(stack);
  // A message may quote another stack.
  const start = isV8 && typeof message === "string" ? stack.indexOf(message) : -1;
  const messageLines =
    start < 0 ? 0 : stack.slice(0, start + String(message).length).split("\n").length;
  const first = lines.findIndex(
    (line, index) =>
      index >= messageLines && (isV8 ? /^\s+at / : /@.*:(\w+|wasm-function\[\d+\])$/).test(line),
  );
  return first < 0 ? [lines, []] : [lines.slice(0, first), lines.slice(first)];
}

/** How source-map-support, which Jest uses, writes a WebAssembly frame. The offset is the column. */
const AS_COLUMN = /wasm:\/\/wasm\/.*:1:(\d+)\)?$/m;

/** A module that traps at its last byte but one when it starts. A custom section makes it long enough. */
// prettier-ignore
const TRAPPING_MODULE = [
  0, 97, 115, 109, 1, 0, 0, 0, 0, 100, ...new Array<number>(100).fill(0),
  1, 4, 1, 96, 0, 0, 3, 2, 1, 0, 8, 1, 0, 10, 5, 1, 3, 0, 0, 11,
];
let columnShift: number | undefined;

/**
 * Some versions of source-map-support subtract a fixed number from each column of line 1 that is larger
 * than it, for the wrapper that old versions of Node had. This finds that number, or 0.
 */
function measureColumnShift(): number {
  try {
    new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(TRAPPING_MODULE)));
  } catch (error) {
    const column = AS_COLUMN.exec((error as Error).stack ?? "")?.[1];
    if (column) return TRAPPING_MODULE.length - 1 - Number(column);
  }
  return 0;
}

/** Returns undefined for a frame of JavaScript. */
export function wasmPositionOf(frame: string): WasmPosition | undefined {
  const standard = /wasm-function\[(\d+)\](?::(0x[\da-f]+))?/.exec(frame);
  if (standard)
    return { index: Number(standard[1]), offsets: standard[2] ? [Number(standard[2])] : [] };
  const column = AS_COLUMN.exec(frame)?.[1];
  if (!column) return undefined;
  const offset = Number(column) - 1;
  const shift = (columnShift ??= measureColumnShift());
  return { offsets: offset > shift ? [offset + shift] : [offset + shift, offset] };
}

/** Returns the path or URL of a frame's script, or an empty string if it has none. */
export function scriptOf(frame: string): string {
  const named = /^\s+at .*? \((.*):\d+:\d+\)$/;
  const unnamed = /^(?:\s+at (?:async )?|[^@]*@)(.*):\d+:\d+$/;
  return (named.exec(frame) ?? unnamed.exec(frame))?.[1] ?? "";
}

/** Writes a frame in the same format as the frame `model`. */
export function formatFrame(model: string, name: string, place: string): string {
  if (!/^\s+at /.test(model)) return `${name}@${place}`;
  return name ? `    at ${name} (${place})` : `    at ${place}`;
}
