// Node's `Buffer` copies UTF-16 as it is, and far faster than a loop. Bundles for the web leave this out.
import type { Heap } from "../memory/heap.js";
import { type Converter, reference } from "./converter.js";
import { MAX_SHORT_LENGTH, stringConverter } from "./string.js";

const PIECE_BYTES = 65536;

/** In pieces, since V8 maps fresh pages for a long flat string. It joins them when it has to. */
function read(bytes: Buffer): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    text += bytes.toString("utf16le", start, start + PIECE_BYTES);
  }
  return text;
}

export function stringConverterOnNode(heap: Heap, id: number): Converter {
  const plain = stringConverter(heap, id);
  // A page's polyfill of `Buffer` would be slower than the loop.
  const NodeBuffer = globalThis.process?.versions?.node ? globalThis.Buffer : undefined;
  if (!NodeBuffer) return plain;
  const bytesOf = (pointer: number): Buffer =>
    NodeBuffer.from(heap.view().buffer, pointer, heap.sizeOf(pointer));
  return reference(
    (pointer) =>
      heap.sizeOf(pointer) > MAX_SHORT_LENGTH * 2 ? read(bytesOf(pointer)) : plain.lift(pointer),
    (value) => {
      if (typeof value !== "string" || value.length <= MAX_SHORT_LENGTH)
        return plain.lower(value) as number;
      const pointer = heap.create(value.length * 2, id);
      bytesOf(pointer).write(value, "utf16le");
      return pointer;
    },
  );
}
