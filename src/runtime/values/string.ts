import type { Heap } from "./heap.js";
import { type Conversion, reference } from "./conversion.js";
import { expected } from "./mismatch.js";

/** Up to this length, JavaScript copies a string faster than native code can be called. */
const SHORT = 48;
/** How many code units go into one call of `String.fromCharCode`, whose arguments take stack. */
const CHUNK = 4096;
const PIECE_BYTES = 65536;

const scratch: number[][] = [];
let decoder: TextDecoder | undefined;

/** Node's `Buffer` copies UTF-16 as it is. A page's polyfill of it would be slower than a loop. */
function nodeBuffer(): BufferConstructor | undefined {
  return globalThis.process?.versions?.node ? globalThis.Buffer : undefined;
}

function readShort(units: Uint16Array, start: number, length: number): string {
  const codes = (scratch[length] ??= Array.from({ length }, () => 0));
  for (let index = 0; index < length; index++) codes[index] = units[start + index];
  return String.fromCharCode.apply(null, codes);
}

/** In pieces, since V8 maps fresh pages for a long flat string. It joins them when it has to. */
function readBuffer(bytes: Buffer): string {
  let text = "";
  for (let start = 0; start < bytes.length; start += PIECE_BYTES) {
    text += bytes.toString("utf16le", start, start + PIECE_BYTES);
  }
  return text;
}

function readLong(units: Uint16Array): string {
  if (typeof TextDecoder !== "undefined") {
    try {
      decoder ??= new TextDecoder("utf-16le", { fatal: true, ignoreBOM: true });
      // Browsers do not decode from shared memory.
      return decoder.decode(units.buffer instanceof ArrayBuffer ? units : units.slice());
    } catch {
      // A lone surrogate, which the loop below keeps.
    }
  }
  let text = "";
  for (let start = 0; start < units.length; start += CHUNK) {
    text += Reflect.apply(String.fromCharCode, null, units.subarray(start, start + CHUNK));
  }
  return text;
}

export function stringType(heap: Heap, id: number): Conversion {
  const NodeBuffer = nodeBuffer();
  return reference(
    heap,
    (pointer) => {
      const length = heap.sizeOf(pointer) >>> 1;
      const units = heap.codeUnits();
      const start = pointer >>> 1;
      if (length <= SHORT) return readShort(units, start, length);
      if (NodeBuffer) return readBuffer(NodeBuffer.from(units.buffer, pointer, length * 2));
      return readLong(units.subarray(start, start + length));
    },
    (value) => {
      if (typeof value !== "string") throw expected("a string", value);
      const { length } = value;
      const pointer = heap.create(length * 2, id);
      const units = heap.codeUnits();
      if (NodeBuffer && length > SHORT) {
        NodeBuffer.from(units.buffer, pointer, length * 2).write(value, "utf16le");
      } else {
        const start = pointer >>> 1;
        for (let index = 0; index < length; index++) units[start + index] = value.charCodeAt(index);
      }
      return pointer;
    },
  );
}
