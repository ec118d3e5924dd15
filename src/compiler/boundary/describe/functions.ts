import type { Boundary, Callable, Signature } from "../../../protocol/boundary.js";
import { isFromStandardLibrary } from "../../asc/toolchain.js";
import type { Asc } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import type { Exporter } from "../generate/exporter.js";
import { exportDefault } from "../generate/initial-values.js";
import { isInOut } from "./decorated-types.js";
import { returnsItself } from "./inherited.js";
import { parametersOf } from "./parameters.js";
import type { TypeTable } from "./type-table.js";
import { typesIn, warnOfUnsupportedType } from "./unsupported-types.js";

/** What the boundary needs of the step that lets functions wait. */
export interface Waiting {
  /** The functions with `@js.promise`. */
  readonly marks: { has(instance: Asc.Function): boolean };
  /** The marked exports by their names in the binary, and the marked imports by their internal names. */
  readonly exports: Set<string>;
  readonly imports: Set<string>;
  readonly isUsed: boolean;
  describe(): Boundary["waiting"];
}

/** Describes the functions that the module exports and imports. */
export class Functions {
  constructor(
    private readonly context: ProgramContext,
    private readonly exporter: Exporter,
    private readonly types: TypeTable,
    private readonly waiting: Waiting,
  ) {}

  /** `calledBy` decides the direction of the arguments and of the result. */
  private signature(
    instance: Asc.Function,
    calledBy: "host" | "module",
    thisType = instance.signature.thisType,
    returnType = instance.signature.returnType,
  ): Signature {
    const { context, types } = this;
    const { signature, prototype, declaration, parent } = instance;
    const [toCallee, toCaller] =
      calledBy === "host" ? (["in", "out"] as const) : (["out", "in"] as const);
    const parameters = parametersOf(signature, (type, index) => {
      const inout = isInOut(context, prototype.functionTypeNode.parameters[index], type);
      if (inout) types.describe(type, "out");
      return {
        name: instance.getParameterName(index),
        type: types.describe(type, toCallee),
        inout,
      };
    });
    // A field's getter has a declaration that asc has made up.
    const { CommonFlags, PropertyPrototype } = context.toolchain.as;
    const property = instance.is(CommonFlags.Get) ? parent.getMember(declaration.name.text) : null;
    const field = property instanceof PropertyPrototype ? property.fieldDeclaration : null;
    return {
      receiver: thisType ? types.describe(thisType, toCallee) : undefined,
      // asc fills in what a call of an import leaves out.
      parameters: parameters.map((parameter) =>
        calledBy === "module" && parameter.form === "optional"
          ? { ...parameter, form: "required" }
          : parameter,
      ),
      result: types.describeDeclared(returnType, toCaller, field ?? declaration),
      ...(this.waiting.marks.has(instance) && { isPromise: true }),
    };
  }

  import(instance: Asc.Function): Signature {
    const signature = this.signature(instance, "module");
    this.warnOfUnsupported(instance, signature, "module");
    if (signature.isPromise) this.waiting.imports.add(instance.internalName);
    return signature;
  }

  private warnOfUnsupported(
    instance: Asc.Function,
    signature: Signature,
    calledBy: "host" | "module",
  ): void {
    const { CommonFlags } = this.context.toolchain.as;
    const { text: name, range } = instance.identifierNode;
    const isAccessor = instance.isAny(CommonFlags.Get | CommonFlags.Set);
    const problem =
      calledBy === "module"
        ? "a JavaScript function"
        : `${isAccessor ? "used" : "called"} from JavaScript`;
    warnOfUnsupportedType(
      this.context,
      { name, range },
      problem,
      typesIn(signature),
      this.types.references,
    );
  }

  /**
   * `owner` is the exported class that the method is called on. It may have inherited the method.
   */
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
      if (parameter.form === "optional")
        parameter.default = exportDefault(this.context, this.exporter, instance, index);
    });
    this.warnOfUnsupported(instance, signature, "host");
    if (signature.isPromise) this.waiting.exports.add(exported);
    const narrows = instance.is(toolchain.as.CommonFlags.ModuleExport);
    return { ...signature, export: exported, narrows };
  }
}
