import type { BytesConverter } from "../converters/buffer.js";
import { type Allocation, createAllocation } from "./allocations.js";

export type { Allocation };

/** Makes a zeroed typed array that lives in the memory of the instance that `exports` came from. */
export function allocate<View extends ArrayBufferView>(
  exports: object,
  Class: { new (length: number): unknown; of(): View; name: string },
  length: number,
): Allocation<View>;
/** The same for a buffer of `length` bytes. */
export function allocate(
  exports: object,
  Class: ArrayBufferConstructor,
  length: number,
): Allocation<Uint8Array<ArrayBuffer>>;
export function allocate(
  exports: object,
  Class: { name: string },
  length: number,
): Allocation<ArrayBufferView> {
  // This is a function, so that a reactive proxy of the exports does not wrap the converters too.
  const types = (
    exports as { __asc_arrays?: () => Record<string, BytesConverter | undefined> }
  )?.__asc_arrays?.();
  const type = types?.[Class?.name];
  if (!type) {
    throw new TypeError(
      `allocate() needs the exports of a module that takes ${/^[AI]/.test(Class?.name) ? "an" : "a"} ${Class?.name}; ` +
        `these take ${Object.keys(types ?? {}).join(", ") || "no typed array"}`,
    );
  }
  if (!Number.isInteger(length) || length < 0 || length > 0x7fffffff) {
    throw new RangeError(`allocate(): ${String(length)} is not a valid length`);
  }

  const { heap } = type;
  const mark = heap.top;
  try {
    const pointer = type.create(length * type.Class.BYTES_PER_ELEMENT);
    const { start, bytes } = type.placeOf(pointer);
    new Uint8Array(heap.view().buffer, start, bytes).fill(0);
    return createAllocation(type, pointer);
  } catch (error) {
    throw heap.recover(error);
  } finally {
    heap.release(mark);
  }
}
