import type { Parameter } from "../../../protocol/boundary.js";
import type { Asc } from "../../asc/types.js";

/** Describes a signature's parameters, and says of each whether it must be given. */
export function parametersOf(
  { parameterTypes, requiredParameters, hasRest }: Asc.Signature,
  describe: (type: Asc.Type, index: number) => Omit<Parameter, "form">,
): Parameter[] {
  return parameterTypes.map((type, index) => {
    const isRest = hasRest && index === parameterTypes.length - 1;
    return {
      ...describe(type, index),
      form: isRest ? "rest" : index < requiredParameters ? "required" : "optional",
    };
  });
}
