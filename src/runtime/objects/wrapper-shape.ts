// What a wrapper shows to `console.log`, to `JSON.stringify` and to a test of deep equality. All three
// look at an object's own enumerable properties, and would find none behind a prototype's accessors.

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

/** The properties that each wrapper of a class gets. */
export interface WrapperShape {
  prototype: object;
  fields: [name: string, accessors: PropertyDescriptor][];
  /**
   * Set if an object has state besides its public fields. Each wrapper gets a unique number under
   * this key, so that two are never deeply equal.
   */
  mark?: symbol;
}

export const PRIVATE_STATE = Symbol("private state");
let serial = 0;

function accessorsOf(prototype: object, name: string): PropertyDescriptor {
  return (
    Object.getOwnPropertyDescriptor(prototype, name) ??
    accessorsOf(Object.getPrototypeOf(prototype) as object, name)
  );
}

/** A subclass that is written in JavaScript keeps any accessor that it overrides. */
export function createShape(prototype: object, names: string[], mark?: symbol): WrapperShape {
  return {
    prototype,
    mark,
    fields: names.map((name) => [name, { ...accessorsOf(prototype, name), enumerable: true }]),
  };
}

/** For the objects of a class that is not exported. */
export function createOpaqueShape(Base: new () => object, name: string): WrapperShape {
  const advice = `export ${name} to reach its members`;
  const Opaque = class extends Base {
    toJSON(): string {
      return `[${name}: ${advice}]`;
    }
  };
  Object.defineProperty(Opaque, "name", { value: name });
  return { prototype: Opaque.prototype, fields: [], mark: Symbol(advice) };
}

export function createWrapper({ prototype, fields, mark }: WrapperShape): object {
  const wrapper = Object.create(prototype) as Record<symbol, number>;
  for (const [name, accessors] of fields) Object.defineProperty(wrapper, name, accessors);
  if (mark) wrapper[mark] = ++serial;
  return wrapper;
}

const snapshots = new WeakMap<object, object>();

/** Has Node print values in place of `[Getter/Setter]`. */
export function addInspector(prototype: object, isLive: (wrapper: object) => boolean): void {
  function inspect(this: object): object | string {
    if (!isLive(this)) return `${this.constructor.name} <disposed>`;
    // The snapshot is the same object each time, so that Node can detect a cycle.
    const snapshot =
      snapshots.get(this) ??
      (Object.create(Object.getPrototypeOf(this) as object, { [INSPECT]: {} }) as object);
    snapshots.set(this, snapshot);
    for (const key of Reflect.ownKeys(this).filter((own) => own !== PRIVATE_STATE)) {
      const value: unknown = Reflect.get(this, key);
      Object.defineProperty(snapshot, key, { value, enumerable: true, configurable: true });
    }
    return snapshot;
  }
  Object.defineProperty(prototype, INSPECT, { value: inspect, configurable: true, writable: true });
}
