// Checks that `@js.inout` and `@js.view` are on types that support them.
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import { DATE, isTypedArray } from "./class-kinds.js";
import { shortName } from "./type-name.js";

function holdsBytes({ program, toolchain }: ProgramContext, type: Asc.Type): boolean {
  const instance = type.getClass();
  return (
    instance !== null &&
    (instance === program.arrayBufferInstance || isTypedArray(toolchain, instance))
  );
}

/** Whether this declaration has `@js.view`. Reports an error if `type` does not support that. */
export function isView(
  context: ProgramContext,
  declaration: Asc.Node | null,
  type: Asc.Type,
): boolean {
  const decorator = declaration && context.jsDecorators.view.get(declaration);
  if (!decorator) return false;
  return (
    holdsBytes(context, type) ||
    refuse(context, decorator, "@js.view needs a typed array or an ArrayBuffer", type)
  );
}

/** Whether this parameter has `@js.inout`. Reports an error if `type` does not support that. */
export function isInOut(
  context: ProgramContext,
  parameter: Asc.ParameterNode | undefined,
  type: Asc.Type,
): boolean {
  const decorator = parameter && context.jsDecorators.inout.get(parameter);
  if (!decorator) return false;
  const { arrayPrototype, staticArrayPrototype } = context.program;
  const prototype = type.getClass()?.prototype;
  if (
    holdsBytes(context, type) ||
    prototype === arrayPrototype ||
    prototype === staticArrayPrototype ||
    prototype?.internalName === DATE
  )
    return true;
  return refuse(
    context,
    decorator,
    "@js.inout needs a typed array, an ArrayBuffer, an array, a StaticArray or a Date",
    type,
  );
}

function refuse(
  { program, toolchain }: ProgramContext,
  { range }: Asc.DecoratorNode,
  need: string,
  type: Asc.Type,
): false {
  program.error(
    toolchain.as.DiagnosticCode.User_defined_0,
    range,
    `${need}, not '${shortName(type)}'.`,
  );
  return false;
}

/** Checks the decorators on everything that asc has resolved, whether it is exported or not. */
export function checkDecoratedTypes(context: ProgramContext): void {
  const { program, jsDecorators, toolchain } = context;
  const { Function, Global, Property, CommonFlags } = toolchain.as;
  if (jsDecorators.inout.size + jsDecorators.view.size === 0) return;
  for (const element of [...program.instancesByName.values(), ...program.elementsByName.values()]) {
    if (element instanceof Function) {
      const { parameterTypes, returnType } = element.signature;
      isView(context, element.declaration, returnType);
      parameterTypes.forEach((type, index) =>
        isInOut(context, element.prototype.functionTypeNode.parameters[index], type),
      );
    } else if (element instanceof Property) {
      isView(context, element.prototype.fieldDeclaration, element.type);
    } else if (element instanceof Global && element.is(CommonFlags.Compiled)) {
      isView(context, element.declaration, element.type);
    }
  }
}
