import type {
  ObjectReference,
  RecordReference,
  Reference,
  Scalar,
  ValueType,
} from "../../protocol/boundary.js";
import type { Asc } from "../asc/types.js";
import { isFromStandardLibrary, plainFields } from "./class-kinds.js";
import { docOf } from "./doc-comment.js";
import type { ProgramContext } from "./entry.js";
import type { Exporter } from "./exporter.js";
import { shortName } from "./type-name.js";

/** Which way a value goes, seen from the module. "none" describes a type without making it cross. */
export type Direction = "in" | "out" | "none";

type Collection = Extract<Reference, { kind: "map" | "set" }>;

const SCALARS = new Map<string, Scalar>([
  ...(["bool", "i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64"] as const).map(
    (name) => [name, name] as const,
  ),
  ["isize", "i32"],
  ["usize", "u32"],
]);

function fitsInMemory(type: Asc.Type): boolean {
  return type.isInternalReference || SCALARS.has(type.toString());
}

/** Describes types, and exports what the glue needs to convert them in the directions they go. */
export class TypeTable {
  readonly references: Reference[] = [];
  /** The classes whose values stay in the module's memory, with their descriptions. */
  readonly objects: [Asc.Class, ObjectReference][] = [];
  private readonly indexes = new Map<Asc.Class, number>();
  private readonly prepared = new Set<string>();
  private readonly unmanagedIds = new Map<Asc.Class, number>();

  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
  ) {}

  /** Whether any reference has been described as crossing. */
  get crossing(): boolean {
    return this.prepared.size > 0;
  }

  describe(type: Asc.Type, direction: Direction): ValueType {
    const { program, toolchain } = this.context;
    if (type === toolchain.as.Type.void) return { kind: "void" };
    if (!type.isInternalReference) {
      const name = SCALARS.get(type.toString());
      return name ? { kind: "scalar", name } : { kind: "external" };
    }
    const instance = type.nonNullableType.getClassOrWrapper(program) as Asc.Class;
    const index = this.indexes.get(instance) ?? this.add(instance, type);
    const key = `${index} ${direction}`;
    if (direction !== "none" && !this.prepared.has(key)) {
      this.prepared.add(key);
      this.prepare(instance, this.references[index], direction);
    }
    return { kind: "reference", index, nullable: type.isNullableReference };
  }

  /** An unmanaged class has no id, and gets a negative one. */
  idOf(instance: Asc.Class): number {
    if (instance.type.isManaged) return instance.id;
    if (!this.unmanagedIds.has(instance))
      this.unmanagedIds.set(instance, -1 - this.unmanagedIds.size);
    return this.unmanagedIds.get(instance) as number;
  }

  /** Every class with an id. The list is complete once all code is generated. */
  allClasses(): Asc.Class[] {
    return [...this.context.program.managedClasses.values(), ...this.unmanagedIds.keys()];
  }

  /** Describes the subclasses of copied classes that asc has met since. Says if there were any. */
  addSubclasses(): boolean {
    const { toolchain } = this.context;
    const count = this.prepared.size;
    for (const [instance, index] of this.indexes) {
      const reference = this.references[index];
      const [goesIn, comesOut] = ["in", "out"].map((way) => this.prepared.has(`${index} ${way}`));
      if (reference.kind === "object" || !instance.type.isManaged) continue;
      for (const subclass of [...(instance.extenders ?? [])]) {
        if (isFromStandardLibrary(toolchain, subclass)) continue;
        // A subclass of a built-in that comes out as that built-in is copied as one.
        if (comesOut && reference.kind === "record") {
          const type = this.describe(subclass.type, "out");
          if (!reference.subclasses.some(({ id }) => id === subclass.id))
            reference.subclasses.push({ id: subclass.id, type });
        }
        if (goesIn && !reference.asObject && !plainFields(toolchain, subclass)) {
          const object = this.references.push(this.asObject(instance, instance.type)) - 1;
          reference.asObject = { kind: "reference", index: object, nullable: false };
        }
      }
    }
    return this.prepared.size > count;
  }

  private add(instance: Asc.Class, type: Asc.Type): number {
    // The place is taken first, since a class can refer to itself.
    const index = this.references.length++;
    this.indexes.set(instance, index);
    this.references[index] =
      this.asBuiltIn(instance) ?? this.asRecord(instance) ?? this.asObject(instance, type);
    return index;
  }

  private asBuiltIn(instance: Asc.Class): Reference | undefined {
    const { program, toolchain } = this.context;
    const { id, prototype, name } = instance;
    if (instance === program.stringInstance) return { kind: "string", id };
    if (instance === program.arrayBufferInstance) return { kind: "buffer", id };
    if (
      instance.base === program.arrayBufferViewInstance &&
      isFromStandardLibrary(toolchain, instance)
    ) {
      return {
        kind: "typedArray",
        name: name.replace(/^(Int|Uint)64/, "Big$&"),
        data: instance.offsetof("dataStart"),
        byteLength: instance.offsetof("byteLength"),
      };
    }
    const generic = [
      program.arrayPrototype,
      program.staticArrayPrototype,
      program.mapPrototype,
      program.setPrototype,
    ];
    if (!generic.includes(prototype) || !instance.typeArguments?.every(fitsInMemory))
      return undefined;
    const [first, second] = instance.typeArguments.map((argument) =>
      this.describe(argument, "none"),
    );
    if (prototype === program.mapPrototype)
      return { kind: "map", types: { key: first, value: second }, methods: {} };
    if (prototype === program.setPrototype)
      return { kind: "set", types: { value: first }, methods: {} };
    if (prototype === program.staticArrayPrototype)
      return { kind: "staticArray", element: first, id };
    return {
      kind: "array",
      element: first,
      data: instance.offsetof("dataStart"),
      length: instance.offsetof("length_"),
    };
  }

  private asRecord(instance: Asc.Class): RecordReference | undefined {
    const fields = plainFields(this.context.toolchain, instance);
    if (!fields?.every(({ type }) => fitsInMemory(type))) return undefined;
    return {
      kind: "record",
      name: shortName(instance.type),
      doc: docOf(instance.declaration),
      id: instance.type.isManaged ? instance.id : undefined,
      size: instance.nextMemoryOffset,
      fields: fields.map(({ name, declaration, memoryOffset, type }) => ({
        name,
        doc: docOf(declaration),
        offset: memoryOffset,
        type: this.describe(type, "none"),
      })),
      subclasses: [],
    };
  }

  private asObject(instance: Asc.Class, type: Asc.Type): ObjectReference {
    const reference: ObjectReference = {
      kind: "object",
      name: shortName(type.nonNullableType),
      ids: [],
      bases: [],
    };
    if (type.signatureReference) reference.callable = true;
    if (!instance.type.isManaged) reference.unmanaged = this.idOf(instance);
    this.objects.push([instance, reference]);
    return reference;
  }

  private prepare(instance: Asc.Class, reference: Reference, direction: "in" | "out"): void {
    const { exporter } = this;
    const { kind } = reference;
    if (direction === "in" || kind === "object" || kind === "map" || kind === "set")
      exporter.support("root");

    const fields = kind === "record" ? plainFields(this.context.toolchain, instance) : undefined;
    const parts =
      fields?.map(({ type }) => type) ?? (kind === "object" ? [] : (instance.typeArguments ?? []));
    for (const part of parts) this.describe(part, direction);

    if (kind === "map" || kind === "set") {
      this.prepareCollection(instance, reference, direction);
    } else if (direction === "in" && kind !== "object") {
      if (parts.some((part) => part.isManaged)) exporter.support("link");
      if (kind === "array" || kind === "typedArray")
        reference.construct = this.exportConstructor(instance);
      else exporter.support(instance.type.isManaged ? "create" : "allocate");
    }
  }

  private exportConstructor(instance: Asc.Class): string {
    return this.exporter.addInternal(
      this.exporter.internalName("new"),
      this.exporter.constructorOf(instance),
    );
  }

  /** A Map or Set is reached through its own methods, so its layout is no concern of ours. */
  private prepareCollection(
    instance: Asc.Class,
    { kind, types, methods }: Collection,
    direction: "in" | "out",
  ): void {
    const { exporter } = this;
    if (direction === "in") {
      const name = kind === "map" ? "set" : "add";
      methods.construct = this.exportConstructor(instance);
      methods.insert = exporter.addInternal(
        exporter.internalName(name),
        instance.getMethod(name) as Asc.Function,
      );
      return;
    }
    for (const name of kind === "map" ? (["keys", "values"] as const) : (["values"] as const)) {
      const method = instance.getMethod(name) as Asc.Function;
      methods[name] = exporter.addInternal(exporter.internalName(name), method);
      types[name] = this.describe(method.signature.returnType, "out");
    }
  }
}
