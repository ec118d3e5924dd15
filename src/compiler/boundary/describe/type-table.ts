import type {
  FunctionReference,
  ObjectReference,
  RecordReference,
  Reference,
  Scalar,
  ValueType,
} from "../../../protocol/boundary.js";
import { isReference } from "../../../protocol/value-types.js";
import { isFromStandardLibrary } from "../../asc/toolchain.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { Exporter } from "../generate/exporter.js";
import { TypeExports } from "../generate/type-exports.js";
import type { FunctionValues } from "../patches/function-values.js";
import { DATE, isTypedArray, plainFields } from "./class-kinds.js";
import { isView } from "./decorated-types.js";
import { forEditor } from "./for-editor.js";
import { parametersOf } from "./parameters.js";
import { shortName } from "./type-name.js";

/**
 * Whether a value is passed into the module or out of it. "none" describes a type without adding
 * code to convert it.
 */
export type Direction = "in" | "out" | "none";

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

/** Describes types, and records the directions in which each is passed. */
export class TypeTable {
  readonly references: Reference[] = [];
  /** The classes whose values stay in the module's memory, with their descriptions. */
  readonly objects: [Asc.Class, ObjectReference][] = [];
  readonly exports: TypeExports;
  private readonly indexes = new Map<Asc.Class, number>();
  private readonly prepared = new Set<string>();
  private readonly unmanagedIds = new Map<Asc.Class, number>();

  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
    functionValues: FunctionValues,
  ) {
    this.exports = new TypeExports(context, exporter, functionValues, this);
  }

  /** Whether any reference type is passed in or out. */
  get hasCrossingReferences(): boolean {
    return this.prepared.size > 0;
  }

  describe(type: Asc.Type, direction: Direction): ValueType {
    const { program, toolchain } = this.context;
    if (type === toolchain.as.Type.void) return { kind: "void" };
    if (type.isVectorValue) return { kind: "vector" };
    if (!type.isInternalReference) {
      const name = SCALARS.get(type.toString());
      return name ? { kind: "scalar", name } : { kind: "external" };
    }
    const instance = type.nonNullableType.getClassOrWrapper(program) as Asc.Class;
    const index = this.indexes.get(instance) ?? this.add(instance, type);
    const key = `${index} ${direction}`;
    if (direction !== "none" && !this.prepared.has(key)) {
      this.prepared.add(key);
      this.exports.add(instance, this.references[index], direction);
    }
    return { kind: "reference", index, nullable: type.isNullableReference };
  }

  /** Describes the type of a function's result, a field or a global, which may have `@js.view`. */
  describeDeclared(type: Asc.Type, direction: Direction, declaration: Asc.Node | null): ValueType {
    const described = this.describe(type, direction);
    if (!isReference(described) || !isView(this.context, declaration, type)) return described;
    if (direction === "out") this.exporter.support("root");
    const { FunctionDeclaration, CommonFlags } = this.context.toolchain.as;
    const isFunction =
      declaration instanceof FunctionDeclaration && !declaration.is(CommonFlags.Get);
    return { ...described, view: isFunction ? "function" : "property" };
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

  /**
   * Describes the subclasses of copied classes that asc has found since the last call. Returns
   * whether there were any.
   */
  addSubclasses(): boolean {
    const { toolchain } = this.context;
    const count = this.prepared.size;
    for (const [instance, index] of this.indexes) {
      const reference = this.references[index];
      const [goesIn, comesOut] = ["in", "out"].map((way) => this.prepared.has(`${index} ${way}`));
      if (reference.kind === "object" || !instance.type.isManaged) continue;
      for (const subclass of [...(instance.extenders ?? [])]) {
        if (isFromStandardLibrary(toolchain, subclass)) continue;
        // Only records are returned as their subclass. A subclass of a built-in is copied as that
        // built-in.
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
    // The index is reserved first, because a class can refer to itself.
    const index = this.references.length++;
    this.indexes.set(instance, index);
    this.references[index] =
      this.asFunction(type) ??
      this.asBuiltIn(instance) ??
      this.asRecord(instance) ??
      this.asObject(instance, type);
    return index;
  }

  private asFunction(type: Asc.Type): FunctionReference | undefined {
    const signature = type.signatureReference;
    if (!signature) return undefined;
    const { thisType, returnType } = signature;
    return {
      kind: "function",
      name: shortName(type.nonNullableType),
      signature: {
        receiver: thisType ? this.describe(thisType, "none") : undefined,
        parameters: parametersOf(signature, (part, index) => ({
          name: `arg${index}`,
          type: this.describe(part, "none"),
        })),
        result: this.describe(returnType, "none"),
      },
    };
  }

  private asBuiltIn(instance: Asc.Class): Reference | undefined {
    const { program, toolchain } = this.context;
    const { id, prototype, name } = instance;
    if (instance === program.stringInstance) return { kind: "string", id };
    if (instance === program.arrayBufferInstance) return { kind: "buffer", id };
    if (instance.internalName === DATE)
      return { kind: "date", time: instance.offsetof("epochMillis") };
    if (isTypedArray(toolchain, instance)) {
      const [buffer, data, byteLength] = ["buffer", "dataStart", "byteLength"].map((field) =>
        instance.offsetof(field),
      );
      return {
        kind: "typedArray",
        name: name.replace(/^(Int|Uint)64/, "Big$&"),
        layout: { id, buffer, data, byteLength },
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
      ...forEditor(this.context, instance.declaration),
      id: instance.type.isManaged ? instance.id : undefined,
      size: instance.nextMemoryOffset,
      fields: fields.map(({ name, declaration, memoryOffset, type, prototype }) => ({
        name,
        ...forEditor(this.context, declaration),
        offset: memoryOffset,
        type: this.describeDeclared(type, "none", prototype.fieldDeclaration),
        optional: prototype.initializerNode !== null,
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
    if (!instance.type.isManaged) reference.unmanaged = this.idOf(instance);
    this.objects.push([instance, reference]);
    return reference;
  }
}
