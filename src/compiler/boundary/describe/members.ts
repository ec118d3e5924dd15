import type { Boundary, BoundClass, Member } from "../../../protocol/boundary.js";
import { isFromStandardLibrary, isPublic } from "../../asc/toolchain.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { Exporter } from "../generate/exporter.js";
import { constructorFor } from "../patches/constructors.js";
import { exportsOf, keptExports } from "../patches/entry-exports.js";
import { aliasedClass, resolveAlias } from "./aliases.js";
import { hasMethods, isInternalMethod } from "./class-kinds.js";
import { forEditor } from "./for-editor.js";
import type { Functions } from "./functions.js";
import { isInheritable } from "./inherited.js";
import type { TypeTable } from "./type-table.js";
import { exportEnum, exportGlobal } from "./variables.js";

/**
 * Exports and describes what the entry exports. Members are named in the binary as asc named them
 * before 0.20 (`Vec#length`, `Vec#get:x`, `Vec.zero`), which `@assemblyscript/loader` understands.
 */
export class Members {
  readonly classes: BoundClass[] = [];
  readonly typeExports: Boundary["typeExports"] = [];
  readonly classIndexes = new Map<Asc.Class, number>();
  /** The classes that become JavaScript classes, and the path that each is first exported by. */
  private readonly bindable = new Map<Asc.ClassPrototype, string>();
  /** The classes that only a type alias exports, and that alias's path. */
  private readonly aliased = new Map<Asc.Class, string>();

  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
    private readonly types: TypeTable,
    private readonly functions: Functions,
  ) {}

  describeEntry(): Member[] {
    this.findClasses([...exportsOf(this.context.entry)], "", new Set());
    return this.describeAll(keptExports(this.context), "");
  }

  /**
   * Adds the exported classes that a returned object could belong to, even if `?dce` has left them
   * out.
   */
  addReachableClasses(): boolean {
    const count = this.classes.length;
    const declared = [...this.bindable.keys()].flatMap(({ instances }) => [
      ...(instances?.values() ?? []),
    ]);
    for (const instance of [...declared, ...this.aliased.keys()]) {
      if (this.types.objects.some(([type]) => instance.isAssignableTo(type)))
        this.bindClass(instance);
    }
    return this.classes.length > count;
  }

  private pathOf(instance: Asc.Class): string | undefined {
    return this.bindable.get(instance.prototype) ?? this.aliased.get(instance);
  }

  private findClasses(
    elements: [string, Asc.DeclaredElement][],
    prefix: string,
    seen: Set<Asc.Element>,
  ): void {
    const { toolchain } = this.context;
    const { ClassPrototype, InterfacePrototype, TypeDefinition, CommonFlags } = toolchain.as;
    for (const [name, element] of elements) {
      if (seen.has(element)) continue;
      seen.add(element);
      const isClass = element instanceof ClassPrototype && !(element instanceof InterfacePrototype);
      if (isClass && !element.is(CommonFlags.Generic) && hasMethods(toolchain, element)) {
        this.bindable.set(element, prefix + name);
      }
      if (element instanceof TypeDefinition) {
        const target = aliasedClass(this.context, element);
        const instance =
          target && hasMethods(toolchain, target) && resolveAlias(this.context, element);
        if (instance && !this.aliased.has(instance)) this.aliased.set(instance, prefix + name);
      }
      this.findClasses(this.childrenOf(element), `${prefix}${name}.`, seen);
    }
  }

  /** The exports of a namespace, and the public static members of a class. */
  private childrenOf(parent: Asc.DeclaredElement): [string, Asc.DeclaredElement][] {
    const { toolchain } = this.context;
    const { CommonFlags } = toolchain.as;
    if (isFromStandardLibrary(toolchain, parent)) return [];
    const isFileAlias = parent.is(CommonFlags.Scoped);
    return [...(parent.members ?? [])].filter(([, member]) =>
      member.is(CommonFlags.Static)
        ? isPublic(toolchain, member) && !isInternalMethod(toolchain, member)
        : isFileAlias || member.is(CommonFlags.Export),
    );
  }

  private describeAll(
    elements: [string, Asc.DeclaredElement][],
    prefix: string,
    owner?: Asc.Class,
  ): Member[] {
    return elements.flatMap(([name, element]) => {
      const describe = (): Member | undefined => this.describe(name, element, prefix, owner);
      // An error in the user's own method fails the build. An error in a library's method only
      // leaves that method out.
      if (!prefix || !element.declaration.range.source.isLibrary) return describe() ?? [];
      const consequence = `'${prefix}${name}' is left out`;
      return (
        this.exporter.optionalExports.tryCompile(
          `member ${prefix}${name}`,
          element.identifierNode,
          consequence,
          describe,
        ) ?? []
      );
    });
  }

  private describeChildren(parent: Asc.DeclaredElement, path: string): Member[] {
    return this.describeAll(this.childrenOf(parent), `${path}.`);
  }

  private describe(
    name: string,
    element: Asc.DeclaredElement,
    prefix: string,
    owner?: Asc.Class,
  ): Member | undefined {
    const { toolchain, program } = this.context;
    const { as } = toolchain;
    const path = prefix + name;
    const common = { name, ...forEditor(this.context, element.declaration), members: [] };

    if (element instanceof as.InterfacePrototype) return undefined;
    if (element instanceof as.TypeDefinition) {
      const index = this.bindAlias(element, path);
      return index === undefined ? undefined : { ...common, kind: "class", index };
    }
    // A `declare namespace` or `declare class` describes imports, and is exported only for other
    // source files.
    if (
      element.is(as.CommonFlags.Ambient) &&
      (element instanceof as.Namespace || element instanceof as.ClassPrototype)
    )
      return undefined;
    if (element.is(as.CommonFlags.Generic)) return this.refuseGeneric(element, path);
    if (element instanceof as.ClassPrototype) {
      const instance = program.resolver.resolveClass(element, null);
      if (!instance) return undefined;
      if (this.bindable.has(element))
        return { ...common, kind: "class", index: this.bindClass(instance) };
      this.typeExports.push({ name: path, type: this.types.describe(instance.type, "none") });
    }
    if (element instanceof as.PropertyPrototype) {
      const property = program.resolver.resolveProperty(element);
      const accessor = (
        kind: string,
        instance?: Asc.Function | null,
      ): ReturnType<Functions["export"]> =>
        instance && isPublic(toolchain, instance)
          ? this.functions.export(`${prefix}${kind}:${name}`, instance, owner)
          : undefined;
      const readonly = element.isField && element.is(as.CommonFlags.Readonly);
      const get = accessor("get", property?.getterInstance);
      const set = readonly ? undefined : accessor("set", property?.setterInstance);
      const mayBeUnassigned =
        property?.is(as.CommonFlags.DefinitelyAssigned) &&
        property.type.isInternalReference &&
        !property.type.isNullableReference;
      const unassignedOffset = mayBeUnassigned ? property?.memoryOffset : undefined;
      return get || set
        ? { ...common, kind: "accessor", isField: element.isField, unassignedOffset, get, set }
        : undefined;
    }
    if (element instanceof as.Global) {
      const global = exportGlobal(this.context, this.exporter, this.types, element, path);
      return global && { ...common, ...global };
    }

    const members = this.describeChildren(element, path);
    if (element instanceof as.FunctionPrototype) {
      const call = this.functions.export(
        path,
        program.resolver.resolveFunction(element, null),
        owner,
      );
      return call && { ...common, members, kind: "function", call };
    }
    if (element instanceof as.Enum)
      return {
        ...common,
        members,
        kind: "enum",
        values: exportEnum(this.context, this.exporter, element, path),
      };
    return members.length > 0 ? { ...common, members, kind: "namespace" } : undefined;
  }

  private refuseGeneric(element: Asc.DeclaredElement, path: string): undefined {
    const { as } = this.context.toolchain;
    const advice =
      element instanceof as.ClassPrototype
        ? `Export a class that extends it, as in \`export class Int${element.name} extends ${element.name}<i32> {}\``
        : `Export a function that calls it with concrete types, as in \`${element.name}<i32>(...)\``;
    return this.warn(
      element,
      `'${path}' is generic, so it has no code of its own for JavaScript to call. ${advice}.`,
    );
  }

  private warn(element: Asc.DeclaredElement, message: string): undefined {
    const { program, toolchain } = this.context;
    program.warning(
      toolchain.as.DiagnosticCode.User_defined_0,
      element.identifierNode.range,
      message,
    );
    return undefined;
  }

  /**
   * Exports an alias of a class as that class. Returns its index, if it becomes a class in
   * JavaScript.
   */
  private bindAlias(alias: Asc.TypeDefinition, path: string): number | undefined {
    const { toolchain } = this.context;
    const target = aliasedClass(this.context, alias);
    if (!target) return undefined;
    const refuse = (reason: string): undefined =>
      this.warn(alias, `'${path}' cannot be a class in JavaScript: ${reason}.`);
    if (alias.typeParameterNodes)
      return refuse("it is generic. Export an alias with concrete types");
    if (isFromStandardLibrary(toolchain, target))
      return refuse(`${target.name} is built in. Export a class that extends it`);
    const instance = resolveAlias(this.context, alias);
    if (!instance) return refuse("its type arguments do not resolve");
    if (this.pathOf(instance) !== undefined) return this.bindClass(instance);
    this.typeExports.push({ name: path, type: this.types.describe(instance.type, "none") });
    return undefined;
  }

  private bindClass(instance: Asc.Class): number {
    const known = this.classIndexes.get(instance);
    if (known !== undefined) return known;
    const { toolchain } = this.context;
    const { CommonFlags } = toolchain.as;
    let ancestor = instance.base;
    while (ancestor && this.pathOf(ancestor) === undefined) ancestor = ancestor.base;
    const base = ancestor ? this.bindClass(ancestor) : undefined;
    // Binding the base may have reached this class, through a static member.
    if (this.classIndexes.has(instance)) return this.bindClass(instance);

    const path = this.pathOf(instance) as string;
    const bound: BoundClass = {
      name: instance.typeArguments ? path.slice(path.lastIndexOf(".") + 1) : instance.name,
      ...forEditor(this.context, instance.declaration),
      base,
      abstract: instance.is(CommonFlags.Abstract),
      id: this.types.idOf(instance),
      ids: [],
      fullyPublicIds: [],
      members: [],
      statics: [],
    };
    const index = this.classes.push(bound) - 1;
    this.classIndexes.set(instance, index);

    const constructor = bound.abstract ? undefined : constructorFor(this.context, instance);
    if (constructor && isPublic(toolchain, constructor)) {
      bound.construct = this.functions.export(`${path}#constructor`, constructor);
    }
    // JavaScript inherits the members of an exported ancestor, so those are left out.
    const own = [...(instance.members ?? [])].filter(
      ([name, member]) =>
        member.is(CommonFlags.Instance) &&
        name !== "constructor" &&
        member !== ancestor?.getMember(name) &&
        isPublic(toolchain, member) &&
        !isInternalMethod(toolchain, member) &&
        (!isFromStandardLibrary(toolchain, member.parent as Asc.Class) ||
          isInheritable(toolchain, instance, member)),
    );
    bound.members = this.describeAll(own, `${path}#`, instance);
    bound.statics = this.describeChildren(instance.prototype, path);
    this.types.describe(instance.type, "out");
    return index;
  }
}
