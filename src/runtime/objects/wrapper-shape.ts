// What a wrapper shows to `console.log`, to `JSON.stringify` and to a test of deep equality. All three
// look at an object's own enumerable properties, and would find none behind a prototype's accessors.

import { TARGET } from "./proxy-target.js";

const INSPECT = Symbol.for("nodejs.util.inspect.custom");

export type FieldName = string | symbol;

/** The properties that each wrapper of a class gets. */
export interface WrapperShape {
  prototype: object;
  fields: [name: FieldName, accessors: PropertyDescriptor][];
  /** The prototype of a wrapper that is disposed. It is created when the first one is. */
  disposed?: object;
  /**
   * Set if an object has state besides its public fields. Each wrapper gets a unique number under
   * this key, so that two are never deeply equal.
   */
  mark?: symbol;
}

export const PRIVATE_STATE = Symbol("private state");
let serial = 0;

function accessorsOf(prototype: object, name: FieldName): PropertyDescriptor {
  return (
    Object.getOwnPropertyDescriptor(prototype, name) ??
    accessorsOf(Object.getPrototypeOf(prototype) as object, name)
  );
}

/**
 * The own accessors call those of the prototype, so that they follow a subclass that overrides one,
 * and a spy that replaces one.
 */
export function createShape(prototype: object, names: FieldName[], mark?: symbol): WrapperShape {
  const forward = (name: FieldName): PropertyDescriptor => ({
    enumerable: true,
    configurable: true,
    get(): unknown {
      return Reflect.get(prototype, name, this);
    },
    set:
      accessorsOf(prototype, name).set &&
      function (this: object, value: unknown): void {
        Reflect.set(prototype, name, value, this);
      },
  });
  return { prototype, mark, fields: names.map((name) => [name, forward(name)]) };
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

/** Adds the own properties. The fields come last, because V8 deletes the last property fastest. */
export function addProperties(wrapper: object, { fields, mark }: WrapperShape): void {
  if (mark) (wrapper as Record<symbol, number>)[mark] = ++serial;
  for (const [name, accessors] of fields) Reflect.defineProperty(wrapper, name, accessors);
}

/**
 * Hides the fields of a disposed wrapper from code that looks at it. Reading one by name still reaches
 * the class's getter, which throws. React tests `name in wrapper` first, so that must be false too.
 */
export function hideFields(wrapper: object, shape: WrapperShape): void {
  const { prototype, fields } = shape;
  if (fields.length === 0) return;
  for (let index = fields.length; index-- > 0;) Reflect.deleteProperty(wrapper, fields[index][0]);
  shape.disposed ??= Object.create(
    new Proxy(Object.create(prototype) as object, {
      has: (target, key) => key in target && !fields.some(([name]) => name === key),
    }),
  ) as object;
  Reflect.setPrototypeOf(wrapper, shape.disposed);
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
    for (const key of Reflect.ownKeys(this)) {
      if (key === PRIVATE_STATE || key === TARGET) continue;
      const value: unknown = Reflect.get(this, key);
      Object.defineProperty(snapshot, key, { value, enumerable: true, configurable: true });
    }
    return snapshot;
  }
  Object.defineProperty(prototype, INSPECT, { value: inspect, configurable: true, writable: true });
}
