import type {
  Boundary,
  FunctionReference,
  Member,
  RecordReference,
  Reference,
} from "../../protocol/boundary.js";
import { inlineObject, objectLiteral, quote, wasm } from "../syntax.js";
import { allMembers, containedIn, referencesIn } from "../type-graph.js";
import { classId, classIds } from "./class-ids.js";
import type { ConverterNames } from "./converter-names.js";
import type { ModuleWriter } from "./module-writer.js";
import { renderFields } from "./record-fields.js";

function mapValues<Value>(
  record: Record<string, Value | undefined>,
  render: (value: Value) => string,
): string {
  return inlineObject(
    Object.fromEntries(
      Object.entries(record).map(([name, value]) => [name, value && render(value)]),
    ),
  );
}

/** Writes the runtime call that creates the converter of one reference type. */
export class ConverterFactories {
  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly converters: ConverterNames,
    private readonly wrapperOf: (reference: FunctionReference) => string,
  ) {}

  define(reference: Reference): string {
    return this.orObject(reference, this.byKind(reference));
  }

  /** Lets the converter `copied` accept wrappers too, if the type has subclasses with wrappers. */
  orObject({ asObject }: Reference, copied: string): string {
    if (!asObject) return copied;
    const getObject = `() => ${this.converters.of(asObject)}`;
    return this.writer.call("converters/object.js", "orObject", copied, getObject);
  }

  /** Whether a collection is in a wrapper's field, and has objects that could refer back to it. */
  private canCloseCycle(collection: Reference): boolean {
    const { boundary } = this;
    const isInField = (member: Member): boolean =>
      member.kind === "accessor" &&
      member.isField &&
      member.get !== undefined &&
      referencesIn(boundary, member.get.result).includes(collection);
    return (
      [...containedIn(boundary, collection)].some(({ kind }) => kind === "object") &&
      allMembers(boundary).some(isInField)
    );
  }

  /** The recursion guard, if a value of this type can contain another of the same type. */
  recursionGuardFor(reference: Reference): string | undefined {
    return containedIn(this.boundary, reference).has(reference)
      ? this.converters.use("recursionGuard")
      : undefined;
  }

  /** All of these take the heap first. */
  private call(file: string, name: string, ...values: (string | number | undefined)[]): string {
    return this.writer.call(`${file}.js`, name, this.converters.use("heap"), ...values);
  }

  private byKind(reference: Reference): string {
    const { converters, writer } = this;
    const construct =
      "construct" in reference && reference.construct ? wasm(reference.construct) : undefined;
    switch (reference.kind) {
      case "string":
        return converters.platform === "web"
          ? this.call(
              "converters/string",
              "stringConverter",
              writer.constant("StringId", reference.id),
            )
          : this.call(
              "converters/string-on-node",
              "stringConverterOnNode",
              writer.constant("StringId", reference.id),
            );
      case "buffer":
        return this.call(
          "converters/buffer",
          "bufferConverter",
          writer.constant("ArrayBufferId", reference.id),
        );
      case "date":
        return this.call(
          "converters/date",
          "dateConverter",
          writer.constant("Date_timeOffset", reference.time),
          construct,
        );
      case "typedArray":
        return this.call(
          "converters/typed-array",
          "typedArrayConverter",
          reference.name,
          writer.numbers(reference.layout, (field) =>
            field === "id" ? `${reference.name}Id` : `TypedArray_${field}Offset`,
          ),
        );
      case "array": {
        const { data, length } = reference;
        const layout = writer.numbers({ data, length }, (field) => `Array_${field}Offset`);
        return this.call(
          "converters/array",
          "arrayConverter",
          converters.stored(reference.element),
          layout,
          construct,
        );
      }
      case "staticArray":
        return this.call(
          "converters/array",
          "staticArrayConverter",
          converters.stored(reference.element),
          writer.constant("StaticArrayId", reference.id),
        );
      case "map":
      case "set": {
        // The arrays of keys and values are temporary, so their addresses say nothing of identity.
        const { key, value, keys, values } = reference.types;
        const types = inlineObject({
          key: key && converters.part(key),
          value: converters.part(value),
          keys: keys && converters.of(keys),
          values: values && converters.of(values),
        });
        const converter = this.call(
          "converters/collections",
          `${reference.kind}Converter`,
          mapValues({ ...reference.methods }, wasm),
          types,
        );
        return this.canCloseCycle(reference)
          ? writer.call("converters/cyclic-collections.js", "cyclicCollection", converter)
          : converter;
      }
      case "record":
        return this.record(reference);
      case "function": {
        const { call, incoming } = reference;
        const takesCallbacks = this.boundary.imports.some(({ value }) => value.kind === "callback");
        const layout = incoming && writer.numbers(incoming, (field) => `callback_${field}`);
        const parts = [
          ...(call ? [`wrap: ${this.wrapperOf(reference)}`] : []),
          ...(layout ? [`pointerOf: ${converters.use("callbacks")}.ofType(${layout})`] : []),
          ...(call && takesCallbacks ? [`callbacks: ${converters.use("callbacks")}`] : []),
        ];
        return this.call("converters/functions", "functionConverter", objectLiteral(parts));
      }
      case "object": {
        const { name, ids, unmanaged } = reference;
        const kind = inlineObject({
          name: quote(name),
          ids: classIds(writer, this.boundary, ids),
          unmanaged: unmanaged && classId(writer, this.boundary, unmanaged),
        });
        return this.writer.call(
          "converters/object.js",
          "objectConverter",
          converters.use("objects"),
          kind,
        );
      }
    }
  }

  private record(reference: RecordReference): string {
    const { converters, writer } = this;
    const { name, id, subclasses } = reference;
    const size = writer.constant(`${name}Size`, reference.size);
    const storage =
      id === undefined
        ? this.call("memory/unmanaged", "unmanagedStorage", size)
        : this.call("converters/record", "managedStorage", size, writer.constant(`${name}Id`, id));
    const layout = inlineObject({
      name: quote(name),
      storage,
      recursionGuard: this.recursionGuardFor(reference),
    });
    const plain = this.call(
      "converters/record",
      "recordConverter",
      layout,
      renderFields(reference, this.writer, converters),
    );
    if (subclasses.length === 0) return plain;
    const table = objectLiteral(
      subclasses.map((subclass) => `${subclass.id}: ${converters.of(subclass.type)}`),
    );
    return this.call("converters/record", "subclassConverter", plain, `() => (${table})`);
  }
}
