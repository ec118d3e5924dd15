import type { Heap } from "./heap.js";
import { type Conversion, reference } from "./conversion.js";
import { expected, tagOf } from "./mismatch.js";

/** Bytes that survive an allocation, which can detach every view of the module's own memory. */
export function stableBytes(heap: Heap, bytes: Uint8Array): Uint8Array {
  return bytes.buffer === heap.view().buffer ? bytes.slice() : bytes;
}

export function bufferType(heap: Heap, id: number): Conversion {
  return reference(
    heap,
    (pointer) => new Uint8Array(heap.view().buffer, pointer, heap.sizeOf(pointer)).slice().buffer,
    (value) => {
      if (!tagOf(value).endsWith("ArrayBuffer")) throw expected("an ArrayBuffer", value);
      const bytes = stableBytes(heap, new Uint8Array(value as ArrayBuffer));
      const pointer = heap.create(bytes.length, id);
      new Uint8Array(heap.view().buffer).set(bytes, pointer);
      return pointer;
    },
  );
}
