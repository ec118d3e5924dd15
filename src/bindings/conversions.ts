import type { Boundary, RecordReference, Reference, ValueType } from "../protocol/boundary.js";
import type { ModuleWriter } from "./module-writer.js";
import { access, block, objectLiteral, quote } from "./syntax.js";
import { allocatesWhenRead, containedIn, isUnmanaged } from "./type-graph.js";

interface Definition {
  name: string;
  value: string;
}

/** An export of the binary. */
export function wasm(name: string): string {
  return access("$wasm", name);
}

function options(values: Record<string, string | number | boolean | undefined>): string {
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.length === 0
    ? "{}"
    : `{ ${given.map(([name, value]) => `${name}: ${value}`).join(", ")} }`;
}

/** Writes the conversion of each type that the glue mentions, before those that are built on it. */
export class Conversions {
  /** Typed arrays that `allocate` can make, by the name of their class. */
  readonly allocatable = new Map<string, string>();
  /** Whether the glue has mentioned `$heap` and `$objects`, which are only made if it has. */
  usesHeap = false;
  usesObjects = false;
  private readonly definitions: Definition[] = [];
  private readonly names = new Map<string, string>();
  /** Records can refer to themselves, so their fields are written once all else has a name. */
  private readonly unfinished: (() => void)[] = [];

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
  ) {}

  get heap(): string {
    this.usesHeap = true;
    return "$heap";
  }

  get objects(): string {
    this.usesHeap = this.usesObjects = true;
    return "$objects";
  }

  /** The conversions in the order to make them in, given `$heap` and `$wasm`. */
  finish(): Definition[] {
    for (const write of this.unfinished) write();
    return this.definitions;
  }

  /** Whether WebAssembly's own conversion is the right one. `narrowed`: the value fits its type. */
  isDirect(type: ValueType, way: "lift" | "lower", narrowed = false): boolean {
    if (type.kind !== "scalar") return type.kind !== "reference";
    if (way === "lower") return !["bool", "i64", "u64"].includes(type.name);
    return ["i32", "i64", "f32", "f64", ...(narrowed ? ["i8", "u8", "i16", "u16"] : [])].includes(
      type.name,
    );
  }

  /** The JavaScript value of the expression `raw`. */
  lift(type: ValueType, raw: string): string {
    if (this.isDirect(type, "lift")) return raw;
    // Written out, these spare most modules the file of scalars: `abort` takes two u32.
    if (type.kind === "scalar" && type.name === "u32") return `${raw} >>> 0`;
    if (type.kind === "scalar" && type.name === "bool") return `${raw} !== 0`;
    const held = allocatesWhenRead(this.boundary, type) ? this.hold(type, raw) : raw;
    return `${this.of(type.kind === "reference" ? { ...type, nullable: false } : type)}.lift(${held})`;
  }

  /** The pointer `raw`, kept from the collector until the call ends. */
  hold(type: ValueType, raw: string): string {
    const reference = type.kind === "reference" ? this.boundary.references[type.index] : undefined;
    return reference && !isUnmanaged(reference) ? `${this.heap}.hold(${raw})` : raw;
  }

  /** The function that cuts a number down to a small integer type, if this is one. */
  narrowing(type: ValueType): string | undefined {
    const isSmall = type.kind === "scalar" && /^[iu](8|16)$/.test(type.name);
    return isSmall ? `${this.of(type)}.lift` : undefined;
  }

  /** The WebAssembly value of the expression `value`, which an error calls `place`. */
  lower(type: ValueType, value: string, place: string): string {
    if (this.isDirect(type, "lower")) return value;
    return `${this.writer.runtime("values/mismatch.js", "lower")}(${this.of(type)}, ${value}, ${quote(place)})`;
  }

  private of(type: ValueType): string {
    if (type.kind === "scalar") return this.writer.runtime("values/scalars.js", type.name);
    if (type.kind !== "reference")
      throw new Error(`A value of kind "${type.kind}" has no conversion`);
    const id = `${type.index} ${type.nullable}`;
    const known = this.names.get(id);
    if (known) return known;

    const reference = this.boundary.references[type.index];
    const word = this.wordFor(type);
    const name = this.writer.scope.declareOwn(type.nullable ? `${word}OrNull` : word);
    this.names.set(id, name);
    if (type.nullable) {
      const inner = this.of({ ...type, nullable: false });
      this.definitions.push({ name, value: this.call("conversion", "nullable", inner) });
    } else if (reference.kind === "record") {
      const definition = { name, value: "" };
      this.definitions.push(definition);
      this.unfinished.push(
        () => (definition.value = this.orObject(reference, this.record(reference))),
      );
    } else {
      const value = this.orObject(reference, this.define(reference));
      this.definitions.push({ name, value });
      if (reference.kind === "typedArray" && reference.construct)
        this.allocatable.set(reference.name, name);
    }
    return name;
  }

  /** A name for a type's conversion that says what it is, for whoever steps through the glue. */
  private wordFor(type: ValueType): string {
    if (type.kind !== "reference") return type.kind === "scalar" ? type.name : type.kind;
    const reference = this.boundary.references[type.index];
    if ("element" in reference) return `${this.wordFor(reference.element)}Array`;
    if ("callable" in reference) return "function";
    return "name" in reference ? reference.name : reference.kind;
  }

  private call(file: string, name: string, ...values: (string | number | undefined)[]): string {
    const list = values.filter((value) => value !== undefined).join(", ");
    return `${this.writer.runtime(`values/${file}.js`, name)}(${list})`;
  }

  private define(reference: Exclude<Reference, { kind: "record" }>): string {
    const construct =
      "construct" in reference && reference.construct ? wasm(reference.construct) : undefined;
    switch (reference.kind) {
      case "string":
      case "buffer":
        return this.call(reference.kind, `${reference.kind}Type`, this.heap, reference.id);
      case "typedArray": {
        const layout = options({ data: reference.data, byteLength: reference.byteLength });
        return this.call(
          "typed-array",
          "typedArrayType",
          this.heap,
          reference.name,
          layout,
          construct,
        );
      }
      case "array": {
        const layout = options({ data: reference.data, length: reference.length });
        return this.call(
          "array",
          "arrayType",
          this.heap,
          this.of(reference.element),
          layout,
          construct,
        );
      }
      case "staticArray":
        return this.call(
          "array",
          "staticArrayType",
          this.heap,
          this.of(reference.element),
          reference.id,
        );
      case "map":
      case "set": {
        const each = <Value>(
          record: Record<string, Value | undefined>,
          render: (value: Value) => string,
        ): string =>
          options(
            Object.fromEntries(
              Object.entries(record).map(([name, value]) => [name, value && render(value)]),
            ),
          );
        const types = each(reference.types, (type) => this.of(type));
        return this.call(
          "collections",
          `${reference.kind}Type`,
          this.heap,
          each({ ...reference.methods }, wasm),
          types,
        );
      }
      case "object": {
        const { name, ids, unmanaged, callable } = reference;
        const kind = options({
          name: quote(name),
          ids: `[${ids.join(", ")}]`,
          unmanaged,
          callable,
        });
        return this.call("objects", "objectType", this.objects, kind);
      }
    }
  }

  /** One for all recursive types, which may contain each other. */
  private descent(): string {
    if (!this.definitions.some(({ name }) => name === "$descent")) {
      this.definitions.unshift({
        name: "$descent",
        value: `new ${this.writer.runtime("values/descent.js", "Descent")}()`,
      });
    }
    return "$descent";
  }

  private record(reference: RecordReference): string {
    const { name, size, id, fields, subclasses } = reference;
    const descent = containedIn(this.boundary, reference).has(reference)
      ? this.descent()
      : undefined;
    const rows = fields.map(
      (field) => `[${quote(field.name)}, ${field.offset}, ${this.of(field.type)}],`,
    );
    const storage =
      id === undefined
        ? this.call("unmanaged", "unmanagedStorage", this.heap, size)
        : this.call("record", "managedStorage", this.heap, size, id);
    const layout = options({ name: quote(name), storage, descent });
    const plain = this.call("record", "recordType", this.heap, layout, block("() => [", rows, "]"));
    if (subclasses.length === 0) return plain;
    const table = objectLiteral(
      subclasses.map((subclass) => `${subclass.id}: ${this.of(subclass.type)}`),
    );
    return this.call("record", "extendedType", this.heap, plain, `() => (${table})`);
  }

  private orObject({ asObject }: Reference, copied: string): string {
    return asObject
      ? this.call("objects", "orObject", copied, `() => ${this.of(asObject)}`)
      : copied;
  }
}
