// Reads and writes the lines of `error.stack`, in the formats of V8, Firefox and Jest.

/** Where a frame is in a WebAssembly binary. */
export interface WasmPosition {
  /** The function's index. Jest leaves it out. */
  index?: number;
  /** The instruction's offset in the binary. */
  offset: number;
}

/** Splits a stack into the text before the frames, which Firefox leaves out, and the frames. */
export function splitStack(stack: string, message: unknown): [head: string[], frames: string[]] {
  const lines = stack.split("\n");
  const isV8 = /^\s+at /m.test(stack);
  // A message may quote another stack.
  const start = isV8 && typeof message === "string" ? stack.indexOf(message) : -1;
  const messageLines =
    start < 0 ? 0 : stack.slice(0, start + String(message).length).split("\n").length;
  const first = lines.findIndex(
    (line, index) => index >= messageLines && (isV8 ? /^\s+at / : /@.*:\w+$/).test(line),
  );
  return first < 0 ? [lines, []] : [lines.slice(0, first), lines.slice(first)];
}

/** Returns undefined for a frame of JavaScript. */
export function wasmPositionOf(frame: string): WasmPosition | undefined {
  const standard = /wasm-function\[(\d+)\]:(0x[\da-f]+)/.exec(frame);
  if (standard) return { index: Number(standard[1]), offset: Number(standard[2]) };
  // source-map-support, which Jest uses, writes the offset as a column that starts at 1.
  const column = /wasm:\/\/wasm\/.*:1:(\d+)\)?$/.exec(frame);
  return column ? { offset: Number(column[1]) - 1 } : undefined;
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
