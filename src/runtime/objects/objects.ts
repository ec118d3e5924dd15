import type { Converter } from "../converters/converter.js";
import type { Heap } from "../memory/heap.js";
import { addRoot, removeRoot } from "../memory/persistent-roots.js";
import { DISPOSE, WRITTEN_DISPOSE } from "./dispose.js";
import { markAsTarget, targetOf } from "./proxy-target.js";
import {
  addInspector,
  addProperties,
  createOpaqueShape,
  createShape,
  type FieldName,
  hideFields,
  PRIVATE_STATE,
  type WrapperShape,
} from "./wrapper-shape.js";

/** The object in the module that a wrapper refers to. */
export interface Entry {
  objects: Objects;
  /**
   * The pointer. For an unmanaged object, which may share its address with another, the class id is
   * part of it.
   */
  key: number | string;
  pointer: number;
  /** The class id. Unmanaged classes have none, and are given negative ones. */
  id: number;
  slot: number | undefined;
  shape: WrapperShape;
  /** A strong reference to the wrapper until the next microtask, and its index in `recent`. */
  strong: object | undefined;
  place: number;
  weak: WeakRef<object> | undefined;
  live: boolean;
  /**
   * The converter that last accepted this object as `this`, so that the check can be skipped.
   * Cleared on disposal.
   */
  checkedAs: Converter | undefined;
  /** See `ViewOwner` in `memory/allocations.ts`. */
  views?: Set<object>;
}

function wrapperOf({ strong, weak }: Entry): object | undefined {
  return strong ?? weak?.deref();
}

/**
 * A base class that returns its argument, so that a subclass adds its private fields to that
 * object.
 */
const ReturnsTarget = function (target: object): object {
  return target;
} as unknown as new (target: object) => object;

/** Stores a wrapper's entry in a private field, which is much faster than a `WeakMap`. */
class EntryField extends ReturnsTarget {
  readonly #entry: Entry;

  constructor(wrapper: object, entry: Entry) {
    super(wrapper);
    this.#entry = entry;
  }

  static entryOf(value: unknown): Entry | undefined {
    return typeof value === "object" && value && #entry in value ? value.#entry : undefined;
  }
}

/** A method of each wrapper's prototype. See `Objects#expectProxies`. */
const EXPECT_PROXIES = Symbol("expect proxies");

function entryBehindProxy(value: unknown): Entry | undefined {
  if (!(value instanceof Handle)) return undefined;
  (Object.getPrototypeOf(value) as Record<symbol, (() => void) | undefined>)[EXPECT_PROXIES]?.();
  return EntryField.entryOf(targetOf(value));
}

/** Returns the entry of a wrapper, or of a `Proxy` of one. */
export function entryOf(value: unknown): Entry | undefined {
  return EntryField.entryOf(value) ?? entryBehindProxy(value);
}

/** A reference into a module's memory, and the base of every class that a module exports. */
export class Handle {
  [DISPOSE](): void {
    release(this);
  }

  [WRITTEN_DISPOSE](): void {
    release(this);
  }
}

function release(wrapper: Handle): void {
  const entry = entryOf(wrapper);
  entry?.objects.forget(entry);
}

/**
 * The wrappers of one instance: at most one for each object, which it keeps alive.
 *
 * A `WeakRef` holds its target until the current job ends, and a `FinalizationRegistry` holds an
 * entry for longer. So a wrapper gets neither unless it is still in use at the next microtask.
 */
export class Objects {
  private readonly known = new Map<number | string, Entry>();
  /** By class id, and by the prototype of a subclass that is written in JavaScript. */
  private readonly shapes = new Map<number, WrapperShape>();
  private readonly subclasses = new WeakMap<object, WrapperShape>();
  private readonly collected = new FinalizationRegistry<Entry>((entry) => this.forget(entry));
  private readonly recent: Entry[] = [];
  private isWeakeningScheduled = false;
  private hasProxies = false;

  /** `names` has the classes that are not exported, by id. */
  constructor(
    readonly heap: Heap,
    private readonly names: Record<number, string>,
  ) {
    addInspector(Handle.prototype, (wrapper) => entryOf(wrapper)?.live === true);
  }

  /** Wraps objects with these `ids` as instances of `Class`. Those with `fullyPublicIds` have no state but `fields`. */
  define(
    Class: { prototype: object },
    name: string,
    ids: number[],
    fullyPublicIds: number[],
    fields: FieldName[],
  ): void {
    // A minifier renames the class.
    Object.defineProperty(Class, "name", { value: name });
    for (const id of ids)
      this.addShape(
        id,
        createShape(
          Class.prototype,
          fields,
          fullyPublicIds.includes(id) ? undefined : PRIVATE_STATE,
        ),
      );
  }

  private addShape(id: number, shape: WrapperShape): WrapperShape {
    const value = (): void => this.expectProxies();
    Object.defineProperty(shape.prototype, EXPECT_PROXIES, { value, configurable: true });
    this.shapes.set(id, shape);
    return shape;
  }

  /** Marking a wrapper makes it slower to create, so none is marked until the first proxy is seen. */
  private expectProxies(): void {
    if (this.hasProxies) return;
    this.hasProxies = true;
    for (const entry of this.known.values()) {
      const wrapper = wrapperOf(entry);
      if (wrapper) markAsTarget(wrapper);
    }
  }

  private shapeFor(id: number, prototype: object | undefined): WrapperShape {
    const own =
      this.shapes.get(id) ??
      this.addShape(id, createOpaqueShape(Handle, this.names[id] ?? "Object"));
    if (!prototype || prototype === own.prototype) return own;
    if (!this.subclasses.has(prototype))
      this.subclasses.set(
        prototype,
        createShape(
          prototype,
          own.fields.map(([name]) => name),
          own.mark,
        ),
      );
    return this.subclasses.get(prototype) as WrapperShape;
  }

  wrap(pointer: number, id: number, prototype?: object): object {
    const key = id < 0 ? `${id}:${pointer}` : pointer;
    const earlier = this.known.get(key);
    // After `heap.reset()`, an address may hold an object of another class.
    const alive = earlier?.id === id && wrapperOf(earlier);
    if (alive) return alive;
    const slot = id < 0 ? undefined : addRoot(this.heap, pointer);
    if (earlier) this.forget(earlier);
    const shape = this.shapeFor(id, prototype);
    const wrapper = Object.create(shape.prototype) as object;
    const entry: Entry = {
      objects: this,
      key,
      pointer,
      id,
      slot,
      shape,
      strong: wrapper,
      place: this.recent.length,
      weak: undefined,
      live: true,
      checkedAs: undefined,
    };
    this.known.set(key, entry);
    this.recent.push(entry);
    if (!this.isWeakeningScheduled) void Promise.resolve().then(() => this.weakenRecent());
    this.isWeakeningScheduled = true;
    new EntryField(wrapper, entry);
    if (this.hasProxies) markAsTarget(wrapper);
    addProperties(wrapper, shape);
    return wrapper;
  }

  private weakenRecent(): void {
    this.isWeakeningScheduled = false;
    for (const entry of this.recent.splice(0)) {
      entry.weak = new WeakRef(entry.strong as object);
      this.collected.register(entry.strong as object, entry);
      entry.strong = undefined;
    }
  }

  /** The result of `new Class()`, where `Class` may be a subclass written in JavaScript. */
  adopt(pointer: number, id: number, Class: { prototype: object }): object {
    // The constructor may have handed `this` to a host function, which made the wrapper early.
    const wrapper = this.wrap(pointer >>> 0, id, Class.prototype);
    if (Object.getPrototypeOf(wrapper) !== Class.prototype) {
      Object.setPrototypeOf(wrapper, Class.prototype);
      const entry = entryOf(wrapper) as Entry;
      addProperties(wrapper, (entry.shape = this.shapeFor(id, Class.prototype)));
    }
    return wrapper;
  }

  /** The result of `new Class()` where that is not allowed. */
  refuse(Class: { name: string }): never {
    throw new TypeError(`${Class.name} is abstract, or has no public constructor`);
  }

  forget(entry: Entry): void {
    if (!entry.live) return;
    entry.live = false;
    entry.checkedAs = undefined;
    entry.views?.clear();
    this.known.delete(entry.key);
    if (entry.slot !== undefined) removeRoot(this.heap, entry.slot);
    const wrapper = wrapperOf(entry);
    if (wrapper) hideFields(wrapper, entry.shape);
    if (!entry.strong) return;
    const last = this.recent.pop() as Entry;
    if (last !== entry) this.recent[(last.place = entry.place)] = last;
  }
}
