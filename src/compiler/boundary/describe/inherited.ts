// What a class of the user's inherits from a built-in one, such as `Map` or `Uint8Array`.
import type { Asc } from "../../asc/types.js";
import type { Toolchain } from "../../worker/toolchain.js";

/** These give the object itself, although the standard library declares their result as the base. */
const CHAINING = ["fill", "sort", "reverse", "copyWithin", "set", "add"];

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

/** Whether a built-in member is for JavaScript: it is safe, and it compiles for these type arguments. */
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
  return CHAINING.includes(method.name) && method.signature.returnType.getClass() === method.parent;
}
