import type { Boundary, FunctionReference, Reference, ValueType } from "../../protocol/boundary.js";
import { isBigInt, isReference, type ReferenceType, scalarOf } from "../../protocol/value-types.js";
import { quote } from "../syntax.js";
import { allocatesWhenRead, isUnmanaged, repeatedIn, traitsOf } from "../type-graph.js";
import { ConverterFactories } from "./converter-factories.js";
import type { ConverterNames, InstanceHelper } from "./converter-names.js";
import type { Platform } from "./loading.js";
import type { ModuleWriter } from "./module-writer.js";

function isSmallInteger(type: ValueType): boolean {
  return /^[iu](8|16)$/.test(scalarOf(type) ?? "");
}

interface Definition {
  name: string;
  value: string;
}

/**
 * Names the converter of each type that the glue uses, and defines it before the converters that
 * depend on it.
 */
export class Converters implements ConverterNames {
  /** What `allocate` can make, by the name of its class. */
  readonly allocatable = new Map<string, string>();
  readonly used = new Set<InstanceHelper>();
  private readonly definitions: Definition[] = [];
  private readonly names = new Map<string, string>();
  /** Records and functions can refer to themselves, so they are written once all else has a name. */
  private readonly unfinished: (() => void)[] = [];
  private readonly types: ConverterFactories;
  private readonly repeated: Set<Reference>;

  /** `wrapperOf` is `Calls#toFunctionValue`. */
  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    readonly platform: Platform,
    wrapperOf: (reference: FunctionReference) => string,
  ) {
    this.types = new ConverterFactories(boundary, writer, this, wrapperOf);
    this.repeated = new Set(
      boundary.references.flatMap((reference) => [...repeatedIn(boundary, reference)]),
    );
  }

  use(name: InstanceHelper): string {
    this.used.add("heap").add(name);
    return `$${name}`;
  }

  /** Returns the converters' definitions, in the order in which they must be created. */
  finish(): Definition[] {
    for (const write of this.unfinished) write();
    return this.definitions;
  }

  /** Whether WebAssembly's own conversion is the right one. `narrowed`: the value fits its type. */
  isDirect(type: ValueType, direction: "lift" | "lower", narrowed = false): boolean {
    switch (type.kind) {
      case "void":
      case "external":
      case "vector":
        return true;
      case "reference":
        return false;
      case "scalar":
        if (direction === "lower") return type.name !== "bool" && !isBigInt(type);
        return (
          ["i32", "i64", "f32", "f64"].includes(type.name) || (narrowed && isSmallInteger(type))
        );
    }
  }

  /** The JavaScript value of the expression `raw`. */
  lift(type: ValueType, raw: string): string {
    if (this.isDirect(type, "lift")) return raw;
    // Written out, these spare most modules the file of scalars: `abort` takes two u32.
    if (scalarOf(type) === "u32") return `${raw} >>> 0`;
    if (scalarOf(type) === "bool") return `${raw} !== 0`;
    const held = allocatesWhenRead(this.boundary, type) ? this.hold(type, raw) : raw;
    return `${this.whole(isReference(type) ? { ...type, nullable: false } : type)}.lift(${held})`;
  }

  /** The pointer `raw`, kept from the collector until the call ends. */
  hold(type: ValueType, raw: string): string {
    const reference = isReference(type) ? this.boundary.references[type.index] : undefined;
    return reference && !isUnmanaged(reference)
      ? this.writer.call("memory/heap.js", "hold", this.use("heap"), raw)
      : raw;
  }

  /** For a small integer type, the function that wraps a number to its range. */
  narrowing(type: ValueType): string | undefined {
    return isSmallInteger(type) ? `${this.of(type)}.lift` : undefined;
  }

  /** Writes the WebAssembly value of the expression `value`. `place` names it in error messages. */
  lower(type: ValueType, value: string, place: string): string {
    if (this.isDirect(type, "lower")) return value;
    return `${this.writer.runtime("converters/mismatch.js", "lower")}(${this.whole(type)}, ${value}, ${quote(place)})`;
  }

  /** The pointer of `this`, in a method that need not hold it. */
  receiver(type: ValueType, place: string): string {
    return this.writer.call(
      "converters/object.js",
      "receiver",
      this.of(type),
      "this",
      quote(place),
    );
  }

  /** The function that copies a pointer's content back into the object `given`. */
  copyingBack(type: ReferenceType, given: string, place: string): string {
    const plain = { ...type, nullable: false };
    return traitsOf(this.boundary.references[type.index]).isBytes
      ? this.writer.call("converters/inout.js", "copyBytesBack", this.of(plain), given)
      : this.writer.call(
          "converters/inout.js",
          "copyElementsBack",
          this.use("heap"),
          this.whole(plain),
          given,
          quote(place),
        );
  }

  stored(type: ValueType): string {
    const part = this.part(type);
    if (!isReference(type)) return part;
    return this.define(type, "stored", `stored_${this.nameHintFor(type)}`, () =>
      this.writer.call("converters/stored.js", "storedPointer", this.use("heap"), part),
    );
  }

  part(type: ValueType): string {
    if (!isReference(type) || type.view) return this.of(type);
    const reference = this.boundary.references[type.index];
    if (!this.repeated.has(reference)) return this.of(type);
    if (type.nullable) return this.nullable(type, "part", (plain) => this.part(plain));
    return this.define(type, "part", `shared_${this.nameHintFor(type)}`, () => {
      const recursionGuard = this.types.recursionGuardFor(reference);
      return `${this.use("copyCache")}.part(${this.of(type)}${recursionGuard ? `, ${recursionGuard}` : ""})`;
    });
  }

  /** The converter of an argument or a result. */
  private whole(type: ValueType): string {
    if (
      !isReference(type) ||
      repeatedIn(this.boundary, this.boundary.references[type.index]).size === 0
    )
      return this.of(type);
    return this.define(
      type,
      "whole",
      `whole_${this.nameHintFor(type)}`,
      () => `${this.use("copyCache")}.whole(${this.of(type)})`,
    );
  }

  of(type: ValueType): string {
    switch (type.kind) {
      case "scalar":
        return this.writer.runtime("converters/scalars.js", type.name);
      case "reference":
        return this.ofReference(type);
      case "void":
      case "external":
      case "vector":
        throw new Error(`A value of kind "${type.kind}" has no converter`);
    }
  }

  private ofReference(type: ReferenceType): string {
    if (type.nullable) return this.nullable(type, "", (plain) => this.of(plain));
    const word = this.nameHintFor(type);
    if (type.view) {
      const copied = this.of({ ...type, view: false });
      return this.define(type, "", `${word}View`, () =>
        this.writer.call("memory/allocations.js", "viewConverter", copied),
      );
    }
    const reference = this.boundary.references[type.index];
    const late = traitsOf(reference).canBeRecursive;
    const name = this.define(type, "", word, () => this.types.define(reference), late);
    if ("goesIn" in reference)
      this.allocatable.set(reference.kind === "buffer" ? "ArrayBuffer" : reference.name, name);
    return name;
  }

  private nullable(
    type: ReferenceType,
    role: string,
    inner: (plain: ReferenceType) => string,
  ): string {
    const plain = inner({ ...type, nullable: false });
    return this.define(type, role, `${plain.slice(1)}OrNull`, () =>
      this.writer.call("converters/converter.js", "nullable", plain),
    );
  }

  /**
   * `late`: the definition refers to other converters only inside functions, so it can be written
   * last.
   */
  private define(
    type: ReferenceType,
    role: string,
    word: string,
    write: () => string,
    late = false,
  ): string {
    const key = `${role} ${type.index} ${type.nullable} ${Boolean(type.view)}`;
    const known = this.names.get(key);
    if (known) return known;
    const definition = { name: this.writer.scope.declareOwn(word), value: "" };
    this.names.set(key, definition.name);
    if (late) this.unfinished.push(() => (definition.value = write()));
    else definition.value = write();
    this.definitions.push(definition);
    return definition.name;
  }

  /** A readable name for a type's converter, for anyone who steps through the glue. */
  private nameHintFor(type: ValueType): string {
    if (!isReference(type)) return scalarOf(type) ?? type.kind;
    const reference = this.boundary.references[type.index];
    if ("element" in reference) return `${this.nameHintFor(reference.element)}Array`;
    return "name" in reference && reference.kind !== "function" ? reference.name : reference.kind;
  }
}
