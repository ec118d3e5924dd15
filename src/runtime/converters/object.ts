import { type Converter, reference } from "./converter.js";
import { hold, idOf } from "../memory/heap.js";
import { expected, lower as lowerWhole, Mismatch } from "./mismatch.js";
import { type Entry, entryOf, type Objects } from "../objects/objects.js";

interface Kind {
  name: string;
  /** The classes that are assignable to this one. */
  ids: number[];
  /** The class's own id, if it is unmanaged and so has no header to read one from. */
  unmanaged?: number;
}

interface ObjectConverter extends Converter {
  /** The entry of a value that is a live object of this type. */
  check(value: unknown): Entry;
}

export function objectConverter(objects: Objects, { name, ids, unmanaged }: Kind): ObjectConverter {
  const { heap } = objects;
  const check = (value: unknown): Entry => {
    const entry = entryOf(value);
    if (entry && entry.objects !== objects) throw new Mismatch("belongs to another instance");
    if (!entry || !ids.includes(entry.id)) throw expected(`an instance of ${name}`, value);
    if (!entry.live) throw new Mismatch("was disposed");
    return entry;
  };
  const lower = (value: unknown): number => {
    const { id, pointer } = check(value);
    return id < 0 ? pointer : hold(heap, pointer);
  };
  const lift = (pointer: number): object => objects.wrap(pointer, unmanaged ?? idOf(heap, pointer));
  return { ...reference(lift, lower, unmanaged === undefined), check };
}

/** The pointer of a method's `this`. It needs no hold: its wrapper keeps it, and then the module's frame. */
export function receiver(type: ObjectConverter, value: unknown, place: string): number {
  let entry = entryOf(value);
  if (entry?.checkedAs !== type) {
    entry = lowerWhole({ lower: type.check }, value, place) as Entry;
    entry.checkedAs = type;
  }
  return entry.pointer;
}

/** A type that is copied, but has subclasses that came out as objects and go back in as those. */
export function orObject<Copied extends Converter>(
  copied: Copied,
  getObject: () => Converter,
): Copied {
  return { ...copied, lower: (value) => (entryOf(value) ? getObject() : copied).lower(value) };
}
