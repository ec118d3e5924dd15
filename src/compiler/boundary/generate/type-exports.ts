import type {
  FunctionReference,
  HostImport,
  Reference,
  ValueType,
} from "../../../protocol/boundary.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import { plainFields } from "../describe/class-kinds.js";
import { shortName } from "../describe/type-name.js";
import { CALLBACK_MODULE, type FunctionValues } from "../patches/function-values.js";
import type { Exporter } from "./exporter.js";
import { exportFieldInitializer } from "./initial-values.js";

/** What this file needs of `TypeTable`, to describe the types inside another. */
interface TypeDescriber {
  describe(type: Asc.Type, direction: "in" | "out" | "none"): ValueType;
  describeDeclared(
    type: Asc.Type,
    direction: "in" | "out",
    declaration: Asc.Node | null,
  ): ValueType;
}

type Collection = Extract<Reference, { kind: "map" | "set" }>;

/** Adds the exports that the glue needs to convert a type in one direction. */
export class TypeExports {
  /** The imports by which the module calls JavaScript functions. */
  readonly callbacks: HostImport[] = [];

  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
    private readonly functionValues: FunctionValues,
    private readonly types: TypeDescriber,
  ) {}

  add(instance: Asc.Class, reference: Reference, direction: "in" | "out"): void {
    const { exporter, context } = this;
    const { kind } = reference;
    const goesIn = direction === "in";
    if (goesIn || kind === "object" || kind === "map" || kind === "set") exporter.support("root");
    if (kind === "object") return;
    if (kind === "function") {
      this.addFunction(instance, reference, direction);
      return;
    }

    const fields = (kind === "record" && plainFields(context.toolchain, instance)) || [];
    const parts =
      kind === "record" ? fields.map(({ type }) => type) : (instance.typeArguments ?? []);
    parts.forEach((part, index) =>
      this.types.describeDeclared(
        part,
        direction,
        fields[index]?.prototype.fieldDeclaration ?? null,
      ),
    );

    if (kind === "map" || kind === "set") {
      this.addCollection(instance, reference, direction);
    } else if (goesIn) {
      if (parts.some((part) => part.isManaged)) exporter.support("link");
      if (kind === "array" || kind === "date")
        reference.construct = this.exportConstructor(instance);
      else if (kind === "typedArray") exporter.support("createView");
      else exporter.support(instance.type.isManaged ? "create" : "allocate");
      if (kind === "typedArray" || kind === "buffer") reference.goesIn = true;
      if (kind === "record") {
        fields.forEach((field, index) => {
          const initial = exportFieldInitializer(context, exporter, field);
          Object.assign(reference.fields[index], { initial, optional: initial !== undefined });
        });
      }
    }
  }

  /** When a function is passed in, its arguments are passed out, and the other way round. */
  private addFunction(
    instance: Asc.Class,
    reference: FunctionReference,
    direction: "in" | "out",
  ): void {
    const { exporter, functionValues } = this;
    const [type] = instance.typeArguments as Asc.Type[];
    const signature = type.signatureReference as Asc.Signature;
    const { thisType, parameterTypes, returnType } = signature;
    for (const part of [...(thisType ? [thisType] : []), ...parameterTypes])
      this.types.describe(part, direction === "in" ? "out" : "in");
    this.types.describe(returnType, direction);
    if (direction === "out") {
      reference.call = exporter.internalName(`call_${reference.name}`);
      exporter.names.add(reference.call);
      functionValues.addCaller(reference.call, signature);
      return;
    }
    for (const name of ["create", "collect", "isFreed"] as const) exporter.support(name);
    const name = `callback${this.callbacks.length}`;
    const value = { kind: "callback", type: this.types.describe(type, "none") } as const;
    this.callbacks.push({ module: CALLBACK_MODULE, name, key: name, value });
    reference.incoming = {
      id: instance.id,
      size: instance.nextMemoryOffset,
      index: functionValues.addEntry(name, signature),
    };
  }

  private exportConstructor(instance: Asc.Class): string {
    const { exporter } = this;
    return exporter.addInternal(
      exporter.internalName(`new_${shortName(instance.type)}`),
      exporter.constructorOf(instance),
    );
  }

  /** The glue uses a Map's or a Set's own methods, so it does not depend on their layout. */
  private addCollection(
    instance: Asc.Class,
    { kind, types, methods }: Collection,
    direction: "in" | "out",
  ): void {
    const { exporter } = this;
    if (direction === "in") {
      const name = kind === "map" ? "set" : "add";
      methods.construct = this.exportConstructor(instance);
      methods.insert = exporter.addInternal(
        exporter.internalName(`${name}_${shortName(instance.type)}`),
        instance.getMethod(name) as Asc.Function,
      );
      return;
    }
    for (const name of kind === "map" ? (["keys", "values"] as const) : (["values"] as const)) {
      const method = instance.getMethod(name) as Asc.Function;
      methods[name] = exporter.addInternal(
        exporter.internalName(`${name}_${shortName(instance.type)}`),
        method,
      );
      types[name] = this.types.describe(method.signature.returnType, "out");
    }
  }
}
