import type { Callable, Parameter, Signature } from "../../protocol/boundary.js";
import type { Asc } from "../asc/types.js";
import { isFromStandardLibrary } from "./class-kinds.js";
import type { ProgramContext } from "./entry.js";
import type { Exporter } from "./exporter.js";
import { returnsItself } from "./inherited.js";
import type { TypeTable } from "./type-table.js";

/** Describes the functions that the module exports and imports. */
export class Functions {
  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
    private readonly types: TypeTable,
  ) {}

  /** `calledBy` says who passes the arguments, and so which way they and the result go. */
  signature(
    instance: Asc.Function,
    calledBy: "host" | "module",
    thisType = instance.signature.thisType,
    returnType = instance.signature.returnType,
  ): Signature {
    const { parameterTypes, requiredParameters, hasRest } = instance.signature;
    const [there, back] = calledBy === "host" ? (["in", "out"] as const) : (["out", "in"] as const);
    const parameters = parameterTypes.map((type, index): Parameter => ({
      name: instance.getParameterName(index),
      type: this.types.describe(type, there),
      form:
        hasRest && index === parameterTypes.length - 1
          ? "rest"
          : index < requiredParameters || calledBy === "module"
            ? "required"
            : "optional",
    }));
    return {
      receiver: thisType ? this.types.describe(thisType, there) : undefined,
      parameters,
      result: this.types.describe(returnType, back),
    };
  }

  /** `owner` is the bound class that a method is called on, which may only have inherited it. */
  export(name: string, instance: Asc.Function | null, owner?: Asc.Class): Callable | undefined {
    const exported = instance && this.exporter.add(name, instance);
    if (!exported) return undefined;
    const { toolchain } = this.context;
    const chains = owner && isFromStandardLibrary(toolchain, instance) && returnsItself(instance);
    const signature = this.signature(
      instance,
      "host",
      owner?.type,
      chains ? owner.type : undefined,
    );
    signature.parameters.slice(0, -1).forEach((parameter, index) => {
      if (parameter.form === "optional") parameter.default = this.exportDefault(instance, index);
    });
    const narrows = instance.is(toolchain.as.CommonFlags.ModuleExport);
    return { ...signature, export: exported, narrows };
  }

  /**
   * asc can leave out arguments only from the end, but JavaScript can say `f(1, undefined, 3)`. So
   * a default becomes a function of the earlier parameters, in the scope that it was written in.
   */
  private exportDefault(original: Asc.Function, index: number): string | undefined {
    const { program, toolchain } = this.context;
    const { Node, FunctionPrototype, Function, Signature, ArrowKind, CommonFlags } = toolchain.as;
    const { parameters, explicitThisType } = original.prototype.functionTypeNode;
    const { initializer, type, range } = parameters[index];
    if (!initializer) return undefined;

    const name = this.exporter.internalName("default");
    const declaration = Node.createFunctionDeclaration(
      Node.createIdentifierExpression(name, range),
      null,
      original.flags & CommonFlags.Instance,
      null,
      Node.createFunctionType(parameters.slice(0, index), type, explicitThisType, false, range),
      Node.createBlockStatement([Node.createReturnStatement(initializer, range)], range),
      ArrowKind.None,
      range,
    );
    const { parameterTypes, thisType } = original.signature;
    const instance = new Function(
      name,
      new FunctionPrototype(name, original.parent, declaration),
      null,
      Signature.create(
        program,
        parameterTypes.slice(0, index),
        parameterTypes[index],
        thisType,
        index,
      ),
      new Map(original.contextualTypeArguments),
    );
    return this.exporter.addInternal(name, instance);
  }
}
