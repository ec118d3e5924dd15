import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "./entry-exports.js";

/**
 * The constructor that JavaScript calls. For a class that declares none, asc copies the base's
 * declaration, and would look the default values' names up in the subclass's file. So this gives a
 * stand-in that belongs to the class that wrote them, and whose code is the subclass's constructor.
 * Relies on calls going by a function's `internalName` alone.
 */
export function constructorFor(
  { generator, toolchain }: ProgramContext,
  owner: Asc.Class,
): Asc.Function {
  const { Function, FunctionPrototype, CommonFlags } = toolchain.as;
  const constructor = generator.ensureConstructor(owner, owner.identifierNode);
  const { signature, internalName } = constructor;
  let declaringClass: Asc.Class | null = owner;
  while (declaringClass && !declaringClass.prototype.constructorPrototype)
    declaringClass = declaringClass.base;
  if (!declaringClass || declaringClass === owner) return constructor;
  if (signature.requiredParameters === signature.parameterTypes.length) return constructor;

  const name = `constructor~${internalName}`;
  const placeholder = new Function(
    name,
    new FunctionPrototype(name, declaringClass, constructor.declaration as Asc.FunctionDeclaration),
    null,
    signature,
    new Map(declaringClass.contextualTypeArguments),
  );
  placeholder.set(CommonFlags.Compiled);
  placeholder.internalName = internalName;
  return placeholder;
}
