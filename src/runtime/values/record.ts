import type { Heap } from "../heap.js";
import { type Conversion, reference } from "./conversion.js";
import type { Descent } from "./descent.js";
import { expected, inside, Mismatch } from "./mismatch.js";

type Field = [name: string, offset: number, type: Conversion];

interface Layout {
  name: string;
  size: number;
  /** Absent for an `@unmanaged` class. */
  id?: number;
  /** Set if a value can contain another of its type. */
  descent?: Descent;
}

/** A class of public fields, copied. `getFields` is called late, since types can be recursive. */
export function recordType(heap: Heap, layout: Layout, getFields: () => Field[]): Conversion {
  const { name, size, id, descent } = layout;
  let fields: Field[] | undefined;

  const read = (pointer: number, record: Record<string, unknown>): void => {
    for (const [key, offset, type] of (fields ??= getFields())) {
      record[key] = type.lift(type.load(heap.view(), pointer + offset));
    }
  };

  const write = (pointer: number, record: object): void => {
    const owner = id === undefined ? 0 : pointer;
    const mark = heap.top;
    let current = "";
    try {
      for (const [key, offset, type] of (fields ??= getFields())) {
        current = key;
        const raw: unknown = type.lower((record as Record<string, unknown>)[key]);
        type.store(heap.view(), pointer + offset, raw, owner);
      }
    } catch (error) {
      throw inside(`.${current}`, error);
    }
    // The fields live on through their owner, if the collector knows of it.
    if (owner) heap.release(mark);
  };

  const lift = (pointer: number): object => {
    if (descent?.contains(pointer)) {
      throw new TypeError(
        `A cyclic ${name} cannot be copied. Export it as a class with a constructor.`,
      );
    }
    const record = {};
    if (descent) descent.enter(pointer, () => read(pointer, record));
    else read(pointer, record);
    return record;
  };

  const lower = (record: unknown): number => {
    if (typeof record !== "object" || record === null || Array.isArray(record)) {
      throw expected(`an object with the fields of ${name}`, record);
    }
    if (descent?.contains(record)) throw new Mismatch(`is cyclic, and a plain ${name} is copied`);
    const pointer = id === undefined ? heap.wasm.__asc_allocate(size) >>> 0 : heap.create(size, id);
    if (descent) descent.enter(record, () => write(pointer, record));
    else write(pointer, record);
    return pointer;
  };

  return reference(heap, lift, lower, id !== undefined);
}

/**
 * A plain class with subclasses. An object comes out as its own class, and one that came out as a
 * class instance or a handle goes back in as that.
 */
export function extendedType(
  heap: Heap,
  base: Conversion,
  getSubclasses: () => Record<number, Conversion>,
  getObjects?: () => Conversion & { owns(value: unknown): boolean },
): Conversion {
  let subclasses: Record<number, Conversion> | undefined;
  return reference(
    heap,
    (pointer) => ((subclasses ??= getSubclasses())[heap.idOf(pointer)] ?? base).lift(pointer),
    (value) => (getObjects?.().owns(value) ? getObjects() : base).lower(value) as number,
  );
}
