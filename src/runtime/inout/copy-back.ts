// How each kind of value is written back to the caller's object. Each function writes one object:
// the objects inside it are copies of their own.
import { type BytesConverter, bytesOf } from "../converters/buffer.js";
import type { Copy } from "./tracked-copies.js";

function assign(target: unknown[], values: ArrayLike<unknown>): void {
  const isFrozen = Array.isArray(target) && Object.isFrozen(target);
  for (let index = 0; index < values.length; index++) {
    // Skipping what is unchanged lets a frozen array be passed, and keeps frameworks from updating.
    if (Object.is(target[index], values[index])) continue;
    if (isFrozen) throw new TypeError("A frozen array cannot be changed by @js.inout");
    target[index] = values[index];
  }
}

/** Whether the module works on the caller's own bytes, so that there is no copy. */
export function isInPlace({ type, pointer, target }: Copy): boolean {
  const { heap, placeOf } = type as Partial<BytesConverter>;
  const view = target();
  return (
    ArrayBuffer.isView(view) &&
    view.byteOffset === placeOf?.(pointer).start &&
    view.buffer === heap?.view().buffer
  );
}

export function copyBytesBack(copy: Copy): void {
  if (isInPlace(copy)) return;
  const { heap, Class, placeOf } = copy.type as BytesConverter;
  const { start, bytes } = placeOf(copy.pointer);
  const [{ buffer }, target] = [heap.view(), copy.target()];
  if (Array.isArray(target))
    assign(target, new Class(buffer, start, bytes / Class.BYTES_PER_ELEMENT));
  else bytesOf(target as ArrayBufferView).set(new Uint8Array(buffer, start, bytes));
}

export function copyElementsBack({ type, pointer, target, place }: Copy): void {
  const values = type.lift(pointer) as unknown[];
  const list = target() as unknown[];
  if (list.length !== values.length) {
    if (!Array.isArray(list as unknown))
      throw new RangeError(
        `${place} has ${values.length} elements now, but a typed array cannot be resized`,
      );
    Object.assign(list, { length: values.length });
  }
  assign(list, values);
}

export function copyFieldsBack({ type, pointer, original }: Copy): void {
  const record = original as Record<string, unknown>;
  for (const [name, value] of Object.entries(type.lift(pointer) as object)) {
    // In a bundle that is not in strict mode, an assignment would fail in silence.
    if (!Object.is(record[name], value) && !Reflect.set(record, name, value))
      throw new TypeError(`${name} is read-only`);
  }
}

export function copyEntriesBack({ type, pointer, original }: Copy): void {
  const entries = (type.lift(pointer) as Map<unknown, unknown>).entries();
  const collection = original as Map<unknown, unknown> | Set<unknown>;
  collection.clear();
  for (const [key, value] of entries) {
    if ("set" in collection) collection.set(key, value);
    else collection.add(key);
  }
}

export function copyTimeBack({ type, pointer, original }: Copy): void {
  (original as Date).setTime((type.lift(pointer) as Date).getTime());
}
