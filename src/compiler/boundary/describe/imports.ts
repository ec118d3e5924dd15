import { posix } from "node:path";
import type { HostImport } from "../../../protocol/boundary.js";
import type { Asc, BinaryenModule } from "../../asc/types.js";
import type { ProgramContext } from "../../program-context.js";
import { forEditor } from "./for-editor.js";
import type { Functions } from "./functions.js";
import type { NeededFunctions } from "./needed-functions.js";
import type { TypeTable } from "./type-table.js";

interface Declared {
  module: string;
  name: string;
  element: Asc.Function | Asc.Global;
}

/**
 * Describes the module's imports. It records each one as asc compiles it, so unused declarations
 * are left out.
 */
export class Imports {
  readonly described: HostImport[] = [];
  private readonly pending: Declared[] = [];
  private readonly keys = new Map<string, string>();
  /** The declarations behind each import. */
  private readonly elements = new Map<string, Declared["element"][]>();
  private readonly renamed: (Declared & { key: string })[] = [];

  constructor(
    private readonly context: ProgramContext,
    private readonly types: TypeTable,
    private readonly functions: Functions,
  ) {
    context.hooks.on("import", (next, module, name, element) => {
      this.pending.push({ module, name, element: element as Declared["element"] });
      next(module, name, element);
    });
  }

  get hasPending(): boolean {
    return this.pending.length > 0;
  }

  /** Call this after all code is generated. */
  markOptional(needed: NeededFunctions): void {
    for (const entry of this.described) {
      const elements = this.elements.get(`${entry.module} ${entry.key}`) ?? [];
      if (entry.value.kind === "function" && !elements.some((each) => needed.has(each)))
        entry.isForErrors = true;
    }
  }

  describePending(): void {
    for (const declared of this.pending.splice(0)) this.describe(declared);
  }

  /**
   * Gives a new name to each import that is declared again with other types, since each needs its
   * own conversions.
   */
  renameDuplicates(binary: BinaryenModule): void {
    const { binaryen, as } = this.context.toolchain;
    for (const { module, key, element } of this.renamed) {
      const { internalName } = element;
      if (element instanceof as.Function) {
        const { params, results } = binaryen.getFunctionInfo(binary.getFunction(internalName));
        binary.removeFunction(internalName);
        binary.addFunctionImport(internalName, module, key, params, results);
      } else {
        const { type } = binaryen.getGlobalInfo(binary.getGlobal(internalName));
        binary.removeGlobal(internalName);
        const mutable = !element.is(as.CommonFlags.Const);
        (binary.addGlobalImport as (...values: unknown[]) => void)(
          internalName,
          module,
          key,
          type,
          mutable,
        );
      }
    }
  }

  private describe(declared: Declared): void {
    const { module, name, element } = declared;
    const file = this.context.names.fileOf(element.declaration.range.source.internalPath);
    const value = this.valueOf(element);
    const identity = JSON.stringify([
      module,
      name,
      value,
      module.startsWith(".") && posix.dirname(file ?? ""),
    ]);
    let key = this.keys.get(identity);
    if (key === undefined) {
      const sameName = this.described.filter(
        (other) => other.module === module && other.name === name,
      );
      key = sameName.length === 0 ? name : `${name}~${sameName.length + 1}`;
      this.keys.set(identity, key);
      this.described.push({
        module,
        name,
        key,
        file,
        ...(file && forEditor(this.context, element.declaration)),
        value,
      });
    }
    const place = `${module} ${key}`;
    this.elements.set(place, [...(this.elements.get(place) ?? []), element]);
    if (key !== name) this.renamed.push({ ...declared, key });
  }

  private valueOf(element: Declared["element"]): HostImport["value"] {
    const { program, toolchain } = this.context;
    const { as } = toolchain;
    if (element instanceof as.Function) {
      return {
        kind: "function",
        signature: this.functions.import(element),
        code: this.codeOf(element),
      };
    }
    if (element.type.isInternalReference) {
      program.error(
        as.DiagnosticCode.User_defined_0,
        element.identifierNode.range,
        `'${element.name}' cannot be imported: it is an object, and the module has no memory for it ` +
          "until it has started. Import a function that returns it.",
      );
    }
    return {
      kind: "global",
      type: this.types.describe(element.type, "none"),
      mutable: !element.is(as.CommonFlags.Const),
    };
  }

  /** The JavaScript in an `@external.js` decorator. */
  private codeOf(element: Asc.Function): string | undefined {
    const { as } = this.context.toolchain;
    const [code] =
      as.findDecorator(as.DecoratorKind.ExternalJs, element.decoratorNodes)?.args ?? [];
    if (code instanceof as.StringLiteralExpression) return code.value;
    return code instanceof as.TemplateLiteralExpression && code.parts.length === 1
      ? code.parts[0]
      : undefined;
  }
}
