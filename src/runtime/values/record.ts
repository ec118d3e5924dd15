import type { Heap } from "./heap.js";
import { type Conversion, reference } from "./conversion.js";
import type { Descent } from "./descent.js";
import { expected, inside, Mismatch, tagOf } from "./mismatch.js";
import type { Stored } from "./stored.js";

/** `initial` computes the field of a record that leaves it out. */
type Field = [name: string, offset: number, type: Stored, initial?: (record: number) => unknown];

/** Where a record's copy goes, and what keeps the values of its fields alive. */
export interface Storage {
  /** Whether the collector knows of the record. */
  managed: boolean;
  create(): number;
  /** Is told of each pointer that is written to a record that the collector does not know of. */
  keep?(record: number, field: number): void;
}

export function managedStorage(heap: Heap, size: number, id: number): Storage {
  return { managed: true, create: () => heap.create(size, id) };
}

interface Layout {
  name: string;
  storage: Storage;
  /** Set if a value can contain another of its type. */
  descent?: Descent;
}

function isBuiltIn(value: object): boolean {
  return /^(Map|Set|Promise|Date|\w*Array(Buffer)?)$/.test(tagOf(value));
}

/** A class of public fields, copied. `getFields` is called late, since types can be recursive. */
export function recordType(heap: Heap, layout: Layout, getFields: () => Field[]): Conversion {
  const { name, storage, descent } = layout;
  let fields: Field[] | undefined;

  const read = (pointer: number, record: Record<string, unknown>): void => {
    for (const [key, offset, type] of (fields ??= getFields())) {
      record[key] = type.lift(type.load(heap.view(), pointer + offset));
    }
  };

  const write = (pointer: number, record: object): void => {
    const owner = storage.managed ? pointer : 0;
    const mark = heap.top;
    let current = "";
    try {
      for (const [key, offset, type, initial] of (fields ??= getFields())) {
        current = key;
        const value = (record as Record<string, unknown>)[key];
        const raw: unknown = initial && value === undefined ? initial(pointer) : type.lower(value);
        type.store(heap.view(), pointer + offset, raw, owner);
        if (type.managed) storage.keep?.(pointer, raw as number);
      }
    } catch (error) {
      throw inside(`.${current}`, error);
    }
    // Otherwise the number of fields bounds what is held.
    if (descent) heap.release(mark);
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
    // With fields that may be left out, a promise or a Map would pass for an empty record.
    if (
      typeof record !== "object" ||
      record === null ||
      (record.constructor !== Object && isBuiltIn(record))
    ) {
      throw expected(`an object with the fields of ${name}`, record);
    }
    if (descent?.contains(record)) throw new Mismatch(`is cyclic, and a plain ${name} is copied`);
    const pointer = storage.create();
    if (descent) descent.enter(record, () => write(pointer, record));
    else write(pointer, record);
    return pointer;
  };

  return reference(lift, lower, storage.managed);
}

/** A plain class with subclasses, whose objects come out as their own class. */
export function extendedType(
  heap: Heap,
  base: Conversion,
  getSubclasses: () => Record<number, Conversion>,
): Conversion {
  let subclasses: Record<number, Conversion> | undefined;
  return reference(
    (pointer) => ((subclasses ??= getSubclasses())[heap.idOf(pointer)] ?? base).lift(pointer),
    base.lower,
  );
}
