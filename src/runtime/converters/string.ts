import type { Heap } from "../memory/heap.js";
import type { Converter } from "./converter.js";
import { expected } from "./mismatch.js";

/** Up to this length, JavaScript copies a string faster than native code can be called. */
export const MAX_SHORT_LENGTH = 48;

const scratch: number[][] = [];
let decoder: TextDecoder | undefined;

function read(heap: Heap, pointer: number): string {
  const units = heap.units();
  let start = pointer >>> 1;
  const end = start + (heap.sizeOf(pointer) >>> 1);
  if (end - start > MAX_SHORT_LENGTH) {
    try {
      decoder ??= new TextDecoder("utf-16le", { fatal: true, ignoreBOM: true });
      // Browsers do not decode from shared memory.
      return decoder.decode(
        units.buffer instanceof ArrayBuffer ? units.subarray(start, end) : units.slice(start, end),
      );
    } catch {
      // A lone surrogate, which the loop below keeps, or a worklet, which has no decoder.
    }
  }
  let text = "";
  while (start < end) {
    const length = Math.min(end - start, MAX_SHORT_LENGTH);
    const codes = (scratch[length] ??= []);
    for (let index = 0; index < length; index++) codes[index] = units[start++];
    text += String.fromCharCode(...codes);
  }
  return text;
}

/** Many modules convert only strings, so this does not use `reference`, which saves bytes. */
export function stringConverter(heap: Heap, id: number): Converter {
  return {
    managed: true,
    lift: (pointer: number) => (pointer ? read(heap, pointer >>> 0) : null),
    lower(value) {
      if (typeof value !== "string") throw expected("a string", value);
      const { length } = value;
      const pointer = heap.create(length * 2, id);
      const units = heap.units();
      const start = pointer >>> 1;
      for (let index = 0; index < length; index++) units[start + index] = value.charCodeAt(index);
      return pointer;
    },
  };
}
