/// <reference lib="esnext.disposable" preserve="true" />
import type { TypedArrayConversion } from "./typed-array.js";

/** A typed array in a module's memory. Functions that take that kind of array accept it uncopied. */
export interface Allocation<View> {
  /** The elements. Read this anew after each call into the module, which may move its memory. */
  readonly view: View;
  /** Gives the array up to the module's collector. */
  dispose(): void;
  [Symbol.dispose](): void;
}

/** Makes a zeroed typed array that lives in the memory of the instance that `exports` came from. */
export function allocate<View extends ArrayBufferView>(
  exports: object,
  Class: { new (length: number): unknown; of(): View; name: string },
  length: number,
): Allocation<View> {
  const types = (exports as { __asc_arrays?: Record<string, TypedArrayConversion | undefined> })
    ?.__asc_arrays;
  const type = types?.[Class?.name];
  if (!type) {
    throw new TypeError(
      `allocate() needs the exports of a module that takes a ${Class?.name}; ` +
        `these take ${Object.keys(types ?? {}).join(", ") || "no typed array"}`,
    );
  }
  if (!Number.isInteger(length) || length < 0 || length > 0x7fffffff) {
    throw new RangeError(`allocate(): ${String(length)} is not a valid length`);
  }

  const { heap } = type;
  const resident = { pointer: 0 };
  const mark = heap.top;
  let slot: number;
  try {
    resident.pointer = type.create(length);
    slot = heap.keep(resident.pointer);
  } catch (error) {
    throw heap.recover(error);
  } finally {
    heap.release(mark);
  }

  let view: ArrayBufferView | undefined;
  const dispose = (): void => {
    if (resident.pointer) heap.drop(slot);
    resident.pointer = 0;
  };
  const allocation = {
    get view(): View {
      if (!resident.pointer) throw new TypeError(`This ${Class.name} was disposed`);
      if (view?.buffer !== heap.view().buffer) {
        view = type.viewOf(resident.pointer);
        type.residents.set(view, resident);
      }
      return view as View;
    },
    dispose,
    [Symbol.dispose ?? Symbol.for("Symbol.dispose")]: dispose,
  };
  type.residents.set(allocation, resident);
  return allocation as unknown as Allocation<View>;
}
