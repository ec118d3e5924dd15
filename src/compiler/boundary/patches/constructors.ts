import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";

/**
 * Returns the constructor to export for a class. If the class declares none, asc copies its base's
 * declaration and would resolve the names in default values in the wrong file. So this returns a
 * placeholder that belongs to the declaring class but runs the subclass's constructor. Relies on
 * calls going by a function's `internalName` alone.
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
