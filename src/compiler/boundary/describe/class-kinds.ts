import type { Asc } from "../../asc/types.js";
import { isFromStandardLibrary, isPublic, type Toolchain } from "../../asc/toolchain.js";

export const DATE = "~lib/date/Date";

/** Methods named `__like_this` are for the collector, or come from a transform such as json-as. */
export function isInternalMethod({ as }: Toolchain, element: Asc.Element): boolean {
  return element instanceof as.FunctionPrototype && element.name.startsWith("__");
}

/** Whether a class declares or inherits a constructor, a method or an accessor, as all built-ins have. */
export function hasMethods(toolchain: Toolchain, prototype: Asc.ClassPrototype): boolean {
  const { FunctionPrototype, PropertyPrototype } = toolchain.as;
  if (isFromStandardLibrary(toolchain, prototype)) return false;
  const members = [
    ...(prototype.instanceMembers?.values() ?? []),
    ...(prototype.members?.values() ?? []),
  ];
  const own = members.some(
    (member) =>
      (member instanceof FunctionPrototype && !isInternalMethod(toolchain, member)) ||
      (member instanceof PropertyPrototype && !member.isField),
  );
  const base = prototype.basePrototype;
  if (own || !base || base === prototype.program.objectInstance.prototype) return own;
  return isFromStandardLibrary(toolchain, base) || hasMethods(toolchain, base);
}

export function isTypedArray(toolchain: Toolchain, instance: Asc.Class): boolean {
  return (
    instance.base === instance.program.arrayBufferViewInstance &&
    isFromStandardLibrary(toolchain, instance)
  );
}

export function fieldsOf({ as }: Toolchain, instance: Asc.Class): Asc.Property[] {
  return [...(instance.members?.values() ?? [])].flatMap((member) =>
    member instanceof as.PropertyPrototype && member.isField && member.instance
      ? [member.instance]
      : [],
  );
}

/** The fields of a class that consists of public fields only. */
export function plainFields(toolchain: Toolchain, instance: Asc.Class): Asc.Property[] | undefined {
  const { CommonFlags } = toolchain.as;
  if (instance.isInterface || instance.is(CommonFlags.Abstract)) return undefined;
  if (isFromStandardLibrary(toolchain, instance) || hasMethods(toolchain, instance.prototype))
    return undefined;
  const fields = fieldsOf(toolchain, instance);
  return fields.every((field) => isPublic(toolchain, field)) ? fields : undefined;
}
