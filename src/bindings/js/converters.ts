import type { Boundary, FunctionReference, Reference, ValueType } from "../../protocol/boundary.js";
import { isBigInt, isReference, type ReferenceType, scalarOf } from "../../protocol/value-types.js";
import { quote } from "../syntax.js";
import {
  allocatesWhenRead,
  canBeCyclic,
  isUnmanaged,
  repeatedIn,
  traitsOf,
} from "../type-graph.js";
import { ConverterFactories } from "./converter-factories.js";
import type { ConverterNames, InstanceHelper } from "./converter-names.js";
import type { Platform } from "./loading.js";
import type { ModuleWriter } from "./module-writer.js";
import { COPY_BACK, trackedParts } from "./tracked-types.js";
import { ViewFinders } from "./view-finders.js";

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
  readonly views: ViewFinders;
  private readonly definitions: Definition[] = [];
  private readonly names = new Map<string, string>();
  /** Records and functions can refer to themselves, so they are written once all else has a name. */
  private readonly unfinished: (() => void)[] = [];
  private readonly types: ConverterFactories;
  private readonly repeated: Set<Reference>;
  private readonly trackedParts: Set<Reference>;

  /** `wrapperOf` is `Calls#toFunctionValue`. */
  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    readonly platform: Platform,
    readonly isDevelopment: boolean,
    wrapperOf: (reference: FunctionReference) => string,
  ) {
    this.types = new ConverterFactories(boundary, writer, this, wrapperOf);
    this.views = new ViewFinders(boundary, writer, (type) => this.nameHintFor(type));
    this.trackedParts = trackedParts(boundary, isDevelopment);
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

  /** The JavaScript value of the expression `raw`. A wrapper's field may have cyclic records. */
  lift(type: ValueType, raw: string, { isField = false, isOfThis = false } = {}): string {
    if (this.isDirect(type, "lift")) return raw;
    // Written out, these spare most modules the file of scalars: `abort` takes two u32.
    if (scalarOf(type) === "u32") return `${raw} >>> 0`;
    if (scalarOf(type) === "bool") return `${raw} !== 0`;
    const held = allocatesWhenRead(this.boundary, type) ? this.hold(type, raw) : raw;
    const whole = this.whole(isReference(type) ? { ...type, nullable: false } : type);
    const converter =
      isField && canBeCyclic(this.boundary, type)
        ? this.writer.call("objects/fields.js", "withCycles", whole, this.use("recursionGuard"))
        : whole;
    if (!isReference(type) || type.view !== "property") return `${converter}.lift(${held})`;
    const owner = isOfThis ? [this.writer.call("objects/objects.js", "entryOf", "this")] : [];
    return `${converter}.liftFrom(${[held, ...owner].join(", ")})`;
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
    const finder = this.views.of(type);
    const converter =
      finder && isReference(type)
        ? this.define(type, "views", `viewsIn_${this.nameHintFor(type)}`, () =>
            this.writer.call(
              "memory/views.js",
              "withViews",
              this.use("heap"),
              this.whole(type),
              finder,
            ),
          )
        : this.whole(type);
    return this.writer.call("converters/mismatch.js", "lower", converter, value, quote(place));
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
    const inner = (): string =>
      this.trackedParts.has(reference) ? this.tracked(type) : this.of(type);
    if (!this.repeated.has(reference)) return inner();
    if (type.nullable) return this.nullable(type, "part", (plain) => this.part(plain));
    return this.define(type, "part", `shared_${this.nameHintFor(type)}`, () => {
      const recursionGuard = this.types.recursionGuardFor(reference);
      return `${this.use("copyCache")}.part(${inner()}${recursionGuard ? `, ${recursionGuard}` : ""})`;
    });
  }

  /** The converter of an argument or a result. `isTracked`: its copy is read again after the call. */
  whole(type: ValueType, isTracked = false): string {
    if (!isReference(type)) return this.of(type);
    const inner = isTracked ? this.tracked(type) : this.of(type);
    if (repeatedIn(this.boundary, this.boundary.references[type.index]).size === 0) return inner;
    return this.define(
      type,
      `whole ${isTracked}`,
      `whole_${this.nameHintFor(type)}`,
      () => `${this.use("copyCache")}.whole(${inner})`,
    );
  }

  private tracked(type: ReferenceType): string {
    if (type.nullable) return this.nullable(type, "tracked", (plain) => this.tracked(plain));
    const reference = this.boundary.references[type.index];
    return this.define(type, "tracked", `tracked_${this.nameHintFor(type)}`, () => {
      const copyBack = this.writer.runtime(
        "inout/copy-back.js",
        COPY_BACK[reference.kind] as string,
      );
      const values = [this.use("heap"), this.of(type), copyBack];
      return this.types.orObject(
        reference,
        this.writer.call("inout/tracked-copies.js", "tracked", ...values),
      );
    });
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
      const copied = this.of({ ...type, view: undefined });
      return this.define(type, "", `${word}View`, () =>
        this.writer.call(
          "memory/allocations.js",
          "viewConverter",
          copied,
          `/* is a property: */ ${type.view === "property"}`,
        ),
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
    const key = `${role} ${type.index} ${type.nullable} ${type.view}`;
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
