import { hold, idOf } from "../memory/heap.js";
import { type Entry, entryOf, Handle, type Objects } from "../objects/objects.js";
import { type Converter, reference } from "./converter.js";
import { expected, lower as lowerWhole, Mismatch } from "./mismatch.js";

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
    // A wrapper that was disposed before its first proxy was seen cannot be found behind one.
    if (!entry && value instanceof Handle) throw new Mismatch("was disposed");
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

/**
 * Returns the pointer of a method's `this`. It need not be held: the wrapper keeps it alive until
 * the call, and the export's frame during it.
 */
export function receiver(type: ObjectConverter, value: unknown, place: string): number {
  let entry = entryOf(value);
  if (entry?.checkedAs !== type) {
    entry = lowerWhole({ lower: type.check }, value, place) as Entry;
    entry.checkedAs = type;
  }
  return entry.pointer;
}

/** For a copied type with subclasses that have wrappers: passes such a wrapper by reference. */
export function orObject<Copied extends Converter>(
  copied: Copied,
  getObject: () => Converter,
): Copied {
  return { ...copied, lower: (value) => (entryOf(value) ? getObject() : copied).lower(value) };
}
