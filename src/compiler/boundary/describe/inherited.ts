// Decides which members of a built-in class, such as `Map` or `Uint8Array`, a user's subclass shows
// to JavaScript.
import type { Asc } from "../../asc/types.js";
import type { Toolchain } from "../../asc/toolchain.js";

/**
 * These methods return `this`, although the standard library declares the base class as their
 * result.
 */
const METHODS_RETURNING_THIS = ["fill", "sort", "reverse", "copyWithin", "set", "add"];

function printable(toolchain: Toolchain, type: Asc.Type): boolean {
  const instance = type.getClass();
  if (!instance) return !type.isReference && !type.isVectorValue;
  const element = elementOf(instance);
  return Boolean(instance.getMember("toString")) && (!element || printable(toolchain, element));
}

function elementOf(instance: Asc.Class): Asc.Type | undefined {
  const { arrayPrototype, staticArrayPrototype } = instance.program;
  const typeArguments =
    instance.getTypeArgumentsTo(arrayPrototype) ??
    instance.getTypeArgumentsTo(staticArrayPrototype);
  return typeArguments?.[0];
}

/**
 * Whether to export a built-in member: it must be safe, and must compile for these type arguments.
 */
export function isInheritable(
  toolchain: Toolchain,
  owner: Asc.Class,
  member: Asc.DeclaredElement,
): boolean {
  const { CommonFlags, DecoratorKind, findDecorator } = toolchain.as;
  if (member.is(CommonFlags.Generic) || findDecorator(DecoratorKind.Unsafe, member.decoratorNodes))
    return false;
  const element = elementOf(owner);
  if (!element) return true;
  const elementClass = element.getClass();
  if (member.name === "flat") return elementClass?.prototype === owner.program.arrayPrototype;
  if (member.name === "sort")
    return elementClass
      ? elementClass === owner.program.stringInstance
      : printable(toolchain, element);
  return !["join", "toString"].includes(member.name) || printable(toolchain, element);
}

export function returnsItself(method: Asc.Function): boolean {
  return (
    METHODS_RETURNING_THIS.includes(method.name) &&
    method.signature.returnType.getClass() === method.parent
  );
}
