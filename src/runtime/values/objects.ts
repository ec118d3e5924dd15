import type { Heap } from "../heap.js";
import { type Conversion, reference } from "./conversion.js";
import { expected, Mismatch } from "./mismatch.js";

/** What a wrapper stands for. */
interface Entry {
  objects: Objects;
  /** The pointer; with the class id in it too for an unmanaged object, which may share its address. */
  key: number | string;
  pointer: number;
  /** The class id. Unmanaged classes have none, and are given negative ones. */
  id: number;
  slot: number | undefined;
  wrapper: WeakRef<object>;
  live: boolean;
}

const entries = new WeakMap<object, Entry>();
const dispose: symbol = Symbol.dispose ?? Symbol.for("Symbol.dispose");

/** A reference into a module's memory, and the base of every class that a module exports. */
export class Handle {
  [dispose](): void {
    const entry = entries.get(this);
    entry?.objects.forget(entry);
  }
}

/** The wrappers of one instance: at most one for each object, which it keeps alive. */
export class Objects {
  private readonly known = new Map<number | string, Entry>();
  private readonly prototypes = new Map<number, object>();
  private readonly collected = new FinalizationRegistry<Entry>((entry) => this.forget(entry));

  constructor(readonly heap: Heap) {}

  /** Makes objects of these class ids come out as instances of `Class`. */
  define(Class: { prototype: object }, name: string, ids: number[]): void {
    // A minifier renames the class.
    Object.defineProperty(Class, "name", { value: name });
    for (const id of ids) this.prototypes.set(id, Class.prototype);
  }

  wrap(
    pointer: number,
    id: number,
    prototype = this.prototypes.get(id) ?? Handle.prototype,
  ): object {
    const key = id < 0 ? `${id}:${pointer}` : pointer;
    const earlier = this.known.get(key);
    const alive = earlier?.wrapper.deref();
    if (alive) return alive;
    const slot = id < 0 ? undefined : this.heap.keep(pointer);
    if (earlier) this.forget(earlier);
    const wrapper = Object.create(prototype) as object;
    const entry = {
      objects: this,
      key,
      pointer,
      id,
      slot,
      wrapper: new WeakRef(wrapper),
      live: true,
    };
    entries.set(wrapper, entry);
    this.known.set(key, entry);
    this.collected.register(wrapper, entry);
    return wrapper;
  }

  /** The result of `new Class()`, where `Class` may be a subclass written in JavaScript. */
  adopt(pointer: number, id: number, Class: { prototype: object }): object {
    // The constructor may have handed `this` to a host function, which made the wrapper early.
    return Object.setPrototypeOf(
      this.wrap(pointer >>> 0, id, Class.prototype),
      Class.prototype,
    ) as object;
  }

  /** The result of `new Class()` where that is not allowed. */
  refuse(Class: { name: string }): never {
    throw new TypeError(`${Class.name} is abstract, or has no public constructor`);
  }

  forget(entry: Entry): void {
    if (!entry.live) return;
    entry.live = false;
    this.known.delete(entry.key);
    if (entry.slot !== undefined) this.heap.drop(entry.slot);
  }
}

interface Kind {
  name: string;
  /** The classes that are assignable to this one. */
  ids: number[];
  /** The class's own id, if it is unmanaged and so has no header to read one from. */
  unmanaged?: number;
  callable?: boolean;
}

const NO_CALLBACKS =
  "cannot be a JavaScript function: WebAssembly can only call what it imports. Declare it with " +
  '`@external("env", "name") declare function`, and pass it in the imports of instantiate().';

export function objectType(
  objects: Objects,
  { name, ids, unmanaged, callable }: Kind,
): Conversion & { owns(value: unknown): boolean } {
  const { heap } = objects;
  const lower = (value: unknown): number => {
    const entry = entries.get(value as object);
    if (callable && typeof value === "function") throw new Mismatch(NO_CALLBACKS);
    if (entry && entry.objects !== objects) throw new Mismatch("belongs to another instance");
    if (!entry || !ids.includes(entry.id)) throw expected(`an instance of ${name}`, value);
    if (!entry.live) throw new Mismatch("was disposed");
    return entry.id < 0 ? entry.pointer : heap.hold(entry.pointer);
  };
  const lift = (pointer: number): object => objects.wrap(pointer, unmanaged ?? heap.idOf(pointer));
  return {
    ...reference(heap, lift, lower, unmanaged === undefined),
    owns: (value) => entries.has(value as object),
  };
}
