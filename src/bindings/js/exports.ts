import type {
  Accessor,
  Boundary,
  BoundClass,
  Callable,
  Member,
  ValueType,
  Variable,
} from "../../protocol/boundary.js";
import { unsupportedName } from "../../protocol/value-types.js";
import { block, key, objectLiteral, quote, Scope, wasm } from "../syntax.js";
import { isFunction, isView } from "../type-graph.js";
import type { Calls, Rendered } from "./calls.js";
import { classId, classIds } from "./class-ids.js";
import type { Converters } from "./converters.js";
import type { ModuleWriter } from "./module-writer.js";

function method(head: string, { parameters, body }: Rendered): string {
  return block(`${head}(${parameters}) {`, body);
}

/** Writes the classes and the exports object that the caller gets. */
export class Exports {
  private readonly classNames: string[];

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly converters: Converters,
    private readonly calls: Calls,
  ) {
    this.classNames = boundary.classes.map(({ name }) => writer.scope.declareOwn(`${name}Class`));
  }

  /** Defines the classes. This comes before the start function, which may pass objects to the host. */
  classes(): string[] {
    const { boundary, writer } = this;
    return boundary.classes.flatMap((bound, index) => [
      `const ${this.classNames[index]} = ${this.class(bound)};`,
      block(
        `${this.converters.use("objects")}.define(`,
        [
          `${this.classNames[index]},`,
          `${quote(bound.name)},`,
          `/* class ids: */ ${classIds(writer, boundary, bound.ids)},`,
          `/* those with no private state: */ ${classIds(writer, boundary, bound.fullyPublicIds)},`,
          `/* public fields: */ [${this.fieldKeys(bound, this.classNames[index]).join(", ")}],`,
        ],
        ");",
      ),
    ]);
  }

  /** The types of a class's public fields, by name. */
  private fieldsOf({ base, members }: BoundClass): Map<string, ValueType> {
    const fields =
      base === undefined
        ? new Map<string, ValueType>()
        : this.fieldsOf(this.boundary.classes[base]);
    for (const member of members) {
      const type = member.kind === "accessor" && member.isField && member.get?.result;
      if (type && !unsupportedName(type)) fields.set(member.name, type);
    }
    return fields;
  }

  /** The keys of a wrapper's own properties. */
  private fieldKeys(bound: BoundClass, Class: string): string[] {
    return [...this.fieldsOf(bound)].map(([name, type]) =>
      isView(type)
        ? this.writer.call("objects/fields.js", "addContentsOfView", Class, quote(name))
        : quote(name),
    );
  }

  /** Adds the static members. This comes after the start function, which may compute enum values. */
  statics(): string[] {
    return this.boundary.classes.flatMap(({ name, statics }, index) =>
      statics.length > 0 ? `${this.merged(this.classNames[index], statics, name)};` : [],
    );
  }

  properties(members: Member[], owner?: string): string[] {
    return members.flatMap((member) =>
      this.property(member, owner ? `${owner}.${member.name}` : member.name),
    );
  }

  private class({ name, base, construct, id, members }: BoundClass): string {
    const adopt = (pointer: string): string =>
      `$objects.adopt(${pointer}, ${classId(this.writer, this.boundary, id)}, new.target)`;
    const handle = this.writer.runtime("objects/objects.js", "Handle");
    // A constructor that returns an object need not call `super`, which would make a second one.
    const constructor = construct
      ? this.calls.toModule(construct, `new ${name}()`, {
          first: "0",
          lift: adopt,
          isConstructor: true,
        })
      : { parameters: "", body: this.calls.body([`return $objects.refuse(new.target);`]) };
    const head = `class ${new Scope().declare(name)} extends ${base === undefined ? handle : this.classNames[base]} {`;
    return block(head, [method("constructor", constructor), ...this.properties(members, name)]);
  }

  private merged(target: string, members: Member[], label: string): string {
    if (members.length === 0) return target;
    return `${this.writer.runtime("objects/members.js", "merge")}(${target}, ${objectLiteral(this.properties(members, label))})`;
  }

  private accessors(
    name: string,
    { export: exported, type, mutable }: Variable,
    label: string,
  ): string[] {
    const { converters, calls } = this;
    const raw = `${wasm(exported)}.value`;
    const getter = {
      parameters: "",
      body: calls.guarded([`return ${converters.lift(type, raw)};`], { lifts: type }),
    };
    if (!mutable) return [method(`get ${name}`, getter)];
    // The module wraps a small integer parameter to its range, but assumes that a global is already
    // in range.
    const narrow = converters.narrowing(type);
    const value = narrow
      ? `${narrow}($value)`
      : converters.lower(type, "$value", `${label}: the value`);
    const body = calls.body(calls.guarded([`${raw} = ${value};`], { lowers: [type] }));
    return [method(`get ${name}`, getter), method(`set ${name}`, { parameters: "$value", body })];
  }

  /** A field's getter also runs when a wrapper is only looked at, so it must not throw. */
  private getter({ isField, unassignedOffset }: Accessor, call: Callable, label: string): Rendered {
    const { converters, writer } = this;
    const offset =
      unassignedOffset === undefined
        ? undefined
        : writer.constant(`${label}Offset`, unassignedOffset);
    return this.calls.toModule(call, label, {
      lift: (raw) =>
        converters.lift(call.result, raw, { isField, isOfThis: Boolean(call.receiver) }),
      shortcut:
        offset && `if (${converters.use("heap")}.u32($self + ${offset}) === 0) return undefined;`,
    });
  }

  private property(member: Member, label: string): string[] {
    const { calls, converters } = this;
    const name = key(member.name);
    const withMembers = (value: string): string[] => [
      `${name}: ${this.merged(value, member.members, label)}`,
    ];
    switch (member.kind) {
      case "function": {
        if (calls.needsNoWrapper(member.call) && member.members.length === 0)
          return withMembers(wasm(member.call.export));
        const rendered = calls.toModule(member.call, `${label}()`, { watchesCopies: true });
        return member.members.length > 0
          ? withMembers(method("function ", rendered))
          : [method(name, rendered)];
      }
      case "accessor":
        return [
          ...(member.get ? [method(`get ${name}`, this.getter(member, member.get, label))] : []),
          ...(member.set ? [method(`set ${name}`, calls.toModule(member.set, label))] : []),
        ];
      case "field":
        return this.accessors(name, member, label);
      case "global": {
        if (converters.isDirect(member.type, "lift") && converters.isDirect(member.type, "lower"))
          return withMembers(wasm(member.export));
        const global = objectLiteral([
          ...this.accessors("value", member, label),
          "valueOf() { return this.value; }",
        ]);
        return withMembers(
          isFunction(this.boundary, member.type)
            ? this.writer.call(
                "converters/functions.js",
                member.mutable ? "callableVariable" : "callableConstant",
                global,
              )
            : global,
        );
      }
      case "enum": {
        const values = member.values.map(
          ({ name: label, value }) =>
            `${key(label)}: ${typeof value === "number" ? value : `${wasm(value.export)}.value`}`,
        );
        return withMembers(
          `${this.writer.runtime("objects/members.js", "enumeration")}(${objectLiteral(values)})`,
        );
      }
      case "class":
        return [`${name}: ${this.classNames[member.index]}`];
      case "namespace":
        return [`${name}: ${objectLiteral(this.properties(member.members, label))}`];
    }
  }
}
