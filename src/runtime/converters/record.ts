import { type Heap, idOf } from "../memory/heap.js";
import { type Converter, reference } from "./converter.js";
import { expected, Mismatch, tagOf } from "./mismatch.js";
import type { RecursionGuard } from "./recursion-guard.js";

/** Copies a record's fields, each way. This is generated for each class. */
interface Fields {
  read(pointer: number, record: object): void;
  write(pointer: number, record: object, storage: Storage): void;
}

/** Allocates a record's copy, and keeps the values of its fields alive. */
export interface Storage {
  /** Whether the collector knows of the record. */
  managed: boolean;
  create(): number;
  /** Called for each pointer that is written to an unmanaged record. */
  addRoot?(record: number, type: Converter, field: number): void;
}

export function managedStorage(heap: Heap, size: number, id: number): Storage {
  return { managed: true, create: () => heap.create(size, id) };
}

interface Layout {
  name: string;
  storage: Storage;
  /** Set if a value can contain another of its type. */
  recursionGuard?: RecursionGuard;
}

function isBuiltIn(value: object): boolean {
  return /^(Map|Set|Promise|Date|\w*Array(Buffer)?)$/.test(tagOf(value));
}

/** Reads a field that has the name of something that every object inherits, such as `valueOf`. */
export function ownField(record: Record<string, unknown>, name: string): unknown {
  const isInherited = !Object.hasOwn(record, name) && typeof record[name] === "function";
  return isInherited ? undefined : record[name];
}

/** A class of public fields, copied. */
export function recordConverter(heap: Heap, layout: Layout, fields: Fields): Converter {
  const { name, storage, recursionGuard } = layout;

  /** A recursive type could hold any number of objects, so they are released after each record. */
  const writeAndRelease = (pointer: number, record: object): void => {
    const mark = heap.top;
    fields.write(pointer, record, storage);
    heap.release(mark);
  };

  const lift = (pointer: number): object => {
    if (recursionGuard?.contains(pointer)) {
      const { onCycle, open } = recursionGuard;
      if (onCycle) return onCycle(open.get(pointer) as object, name);
      throw new TypeError(
        `A cyclic ${name} cannot be copied. Export it as a class with a constructor.`,
      );
    }
    const record = {};
    if (recursionGuard) recursionGuard.enter(pointer, () => fields.read(pointer, record), record);
    else fields.read(pointer, record);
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
    if (recursionGuard?.contains(record))
      throw new Mismatch(`is cyclic, and a plain ${name} is copied`);
    const pointer = storage.create();
    if (recursionGuard) recursionGuard.enter(record, () => writeAndRelease(pointer, record));
    else fields.write(pointer, record, storage);
    return pointer;
  };

  return reference(lift, lower, storage.managed);
}

/** A plain class with subclasses, whose objects come out as their own class. */
export function subclassConverter(
  heap: Heap,
  base: Converter,
  getSubclasses: () => Record<number, Converter>,
): Converter {
  let subclasses: Record<number, Converter> | undefined;
  return reference(
    (pointer) => ((subclasses ??= getSubclasses())[idOf(heap, pointer)] ?? base).lift(pointer),
    base.lower,
  );
}
