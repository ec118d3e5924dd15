import type { Asc } from "../../asc/types.js";

/** A type as its source would write it, without the paths of the files that declare its parts. */
export function shortName(type: Asc.Type): string {
  const { classReference: instance, signatureReference: signature } = type;
  let name = type.toString();
  if (signature) {
    name = `(${signature.parameterTypes.map(shortName).join(", ")}) => ${shortName(signature.returnType)}`;
  } else if (instance) {
    const parameters = instance.typeArguments?.map(shortName).join(", ");
    name = instance.prototype.name + (parameters ? `<${parameters}>` : "");
  }
  return (signature ?? instance) && type.isNullableReference ? `${name} | null` : name;
}
