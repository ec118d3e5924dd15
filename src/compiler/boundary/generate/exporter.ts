import type { Asc } from "../../asc/types.js";
import { libraryFunction } from "../../library/files.js";
import type { ProgramContext } from "../../program-context.js";
import { OptionalExports } from "./optional-exports.js";

/** The functions of `library/assembly/support.ts`. */
type SupportFunction =
  "root" | "rootAt" | "create" | "createView" | "link" | "allocate" | "collect" | "isFreed";

/** Adds exports to the binary, and records which of them the bindings use. */
export class Exporter {
  readonly names = new Set<string>();
  readonly optionalExports: OptionalExports;
  private readonly taken = new Set<string>();

  constructor(private readonly context: ProgramContext) {
    this.optionalExports = new OptionalExports(context);
  }

  /** Returns a unique, readable name for an export that only the glue calls. */
  internalName(hint: string): string {
    const stem = `__asc_${hint.replace(/\W+/g, "_").replace(/_$/, "").slice(0, 40)}`;
    let name = stem;
    for (let count = 2; this.taken.has(name); count++) name = `${stem}_${count}`;
    this.taken.add(name);
    return name;
  }

  /**
   * Exports a function with no wrapper from asc. The glue passes every argument and keeps them
   * alive.
   */
  addInternal(name: string, instance: Asc.Function): string {
    const { generator } = this.context;
    if (generator.compileFunction(instance))
      generator.module.addFunctionExport(instance.internalName, name);
    this.names.add(name);
    return name;
  }

  /** Returns the export's name, or undefined if asc has reported an error for the element. */
  add(wanted: string, element: Asc.DeclaredElement): string | undefined {
    const { generator, toolchain, program } = this.context;
    const { CommonFlags, Function } = toolchain.as;
    const ascExportsIt = wanted === "memory" || (wanted === "table" && program.options.exportTable);
    const name = ascExportsIt ? this.internalName(`own_${wanted}`) : wanted;
    // With optional parameters, asc exports a stub that fills them in and dispatches by itself.
    const virtual =
      element instanceof Function &&
      element.is(CommonFlags.Overridden) &&
      !element.is(CommonFlags.Constructor) &&
      element.signature.requiredParameters === element.signature.parameterTypes.length;
    if (!virtual) {
      generator.compileModuleExport(name, element);
    } else if (generator.compileFunction(element)) {
      generator.module.addFunctionExport(generator.ensureOverrideStub(element).internalName, name);
      // As for any other export, a frame keeps the arguments alive, including `this`.
      generator.shadowStack.noteExport(name, element.signature.getManagedOperandIndices());
    }
    this.names.add(name);
    return generator.module.hasExport(name) ? name : undefined;
  }

  support(name: SupportFunction): void {
    if (this.names.has(`__asc_${name}`)) return;
    this.addInternal(`__asc_${name}`, libraryFunction(this.context.program, "support", name));
  }

  constructorOf(owner: Asc.Class): Asc.Function {
    return this.context.generator.ensureConstructor(owner, owner.identifierNode);
  }
}
