// Lets JavaScript functions be passed in as values. In asc a function value is an object that holds
// a table index, and the callee does not receive that object. A table entry for each JavaScript
// function would need a compile at run time. So all functions of one type share one entry. Each
// indirect call first stores its function object in a global, from which the entry knows which
// function to call.
//
// Relies on `makeCallIndirect` reading the index with one load, last of all, and on the table being
// laid out from `functionTable` after all code is generated.
import { VISIT_GLOBALS } from "../../asc/names.js";
import type { Asc } from "../../asc/types.js";
import { apiOf } from "../../ir/binaryen-api.js";
import type { ProgramContext } from "../../program-context.js";

/** The module that a binary imports its calls of JavaScript functions from. */
export const CALLBACK_MODULE = "asc-loader";

const CALLEE = "~asc-loader/callee";

export class FunctionValues {
  /** The load of the index, in each indirect call. */
  private readonly loads: number[] = [];
  private takesCallbacks = false;

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    let ofValue = false;
    context.hooks.on("indirectCall", (next, ...operands) => {
      ofValue = true;
      return next(...operands);
    });
    context.hooks.onInstruction("call_indirect", (next, table, index, ...rest) => {
      if (ofValue) this.loads.push(index);
      ofValue = false;
      return next(table, index, ...rest);
    });
  }

  private operandsOf({ thisType, parameterTypes }: Asc.Signature): number[] {
    return [...(thisType ? [thisType] : []), ...parameterTypes].map((type) => type.toRef());
  }

  /** Adds the function `name`, which calls the value in its first argument with the rest. */
  addCaller(name: string, signature: Asc.Signature): void {
    const { generator, toolchain, program } = this.context;
    const { module } = generator;
    const { TypeRef, createType, RuntimeFeatures, CommonNames } = toolchain.as;
    const { parameterTypes, requiredParameters, paramRefs, resultRefs } = signature;
    const operands = this.operandsOf(signature);
    if (!program.options.importTable) module.ensureFunctionTable?.(CommonNames.DefaultTable);
    // If the type has optional parameters, the glue sets the argument count. Otherwise it is set
    // here, because the function itself may still have some.
    const count = module.global_set(
      generator.ensureArgumentsLength(),
      module.i32(parameterTypes.length),
    );
    const hasOptional = requiredParameters < parameterTypes.length;
    if (hasOptional) generator.runtimeFeatures |= RuntimeFeatures.setArgumentsLength;
    const index = module.load(4, false, module.local_get(0, TypeRef.I32), TypeRef.I32);
    const passed = operands.map((type, position) => module.local_get(position + 1, type));
    const call = module.call_indirect(null, index, passed, paramRefs, resultRefs);
    const body = module.block(null, hasOptional ? [call] : [count, call], resultRefs);
    module.addFunction(name, createType([TypeRef.I32, ...operands]), resultRefs, null, body);
    module.addFunctionExport(name, name);
  }

  /**
   * Adds the table entry for JavaScript functions of one type, and returns its index. It calls the
   * import `name` with the function's object, the number of arguments given, and those.
   */
  addEntry(name: string, signature: Asc.Signature): number {
    const { generator, toolchain, program } = this.context;
    const { module, functionTable } = generator;
    const { TypeRef, createType, Signature } = toolchain.as;
    const { I32 } = TypeRef;
    const { parameterTypes, returnType, thisType, paramRefs, resultRefs } = signature;
    const operands = this.operandsOf(signature);
    if (!this.takesCallbacks) module.addGlobal(CALLEE, I32, true, module.i32(0));
    this.takesCallbacks = true;

    const imported = `~asc-loader/${name}`;
    module.addFunctionImport(
      imported,
      CALLBACK_MODULE,
      name,
      createType([I32, I32, ...operands]),
      resultRefs,
    );
    const entry = program.makeNativeFunction(
      `~asc-loader/enter_${name}`,
      Signature.create(program, parameterTypes, returnType, thisType, parameterTypes.length),
    );
    const callee = operands.length;
    const passed = [
      module.local_get(callee, I32),
      module.global_get(generator.ensureArgumentsLength(), I32),
      ...operands.map((type, position) => module.local_get(position, type)),
    ];
    const steps = [
      module.local_set(callee, module.global_get(CALLEE, I32), false),
      // A call by table index does not set the global, and must not find the previous function
      // there.
      module.global_set(CALLEE, module.i32(0)),
      module.call(imported, passed, resultRefs),
    ];
    module.addFunction(
      entry.internalName,
      paramRefs,
      resultRefs,
      [I32],
      module.block(null, steps, resultRefs),
    );
    return (program.options.tableBase || 1) + functionTable.push(entry) - 1;
  }

  /** Call this when all code is generated. It changes nothing in a module that takes no function. */
  finish(): void {
    if (!this.takesCallbacks || !this.context.compatibility.allows("callbacks")) return;
    const { generator, toolchain, program } = this.context;
    const { module } = generator;
    const { TypeRef, getLoadPtr, getFunctionBody, Global, CommonFlags } = toolchain.as;
    const { I32, None } = TypeRef;
    const editing = apiOf(toolchain);
    for (const load of this.loads) {
      const noted = [module.global_set(CALLEE, getLoadPtr(load)), module.global_get(CALLEE, I32)];
      editing._BinaryenLoadSetPtr(load, module.block(null, noted, I32));
    }

    // asc's collector skips globals that hold functions, because its own function objects are all
    // static.
    const visitor = module.getFunction(VISIT_GLOBALS);
    if (!visitor) return;
    const visits = [...program.elementsByName.values()]
      .filter((element) => element instanceof Global && element.type.signatureReference)
      .filter((global) => global.is(CommonFlags.Compiled) && module.getGlobal(global.internalName))
      .map(({ internalName }) => [module.global_get(internalName, I32), module.local_get(0, I32)])
      .map((operands) => module.call(program.visitInstance.internalName, operands, None));
    editing._BinaryenFunctionSetBody(
      visitor,
      module.block(null, [...visits, getFunctionBody(visitor)]),
    );
  }
}
