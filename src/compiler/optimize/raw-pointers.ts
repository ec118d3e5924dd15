// Finds the code whose objects can be in use although no variable of a class type refers to them.
//
// asc's slots keep an object alive until they are overwritten, and code with raw pointers depends on
// that, as in `load<u8>(make().dataStart + allocate())`. The generated code does not tell a pointer
// from a number, so this looks for the ways to get one: the built-ins below, a function that returns
// an address or works on an unmanaged object, and a host function that is given an object. A pointer
// can be passed up to any caller, so the callers of such code count too.
//
// Relies on every call of a built-in going through `compileCallExpressionBuiltin`, and on
// `compileTemplateLiteral` making the locals that hold a template's parts.
import type { Asc } from "../asc/types.js";
import { isFromStandardLibrary } from "../boundary/describe/class-kinds.js";
import { OWN_LIBRARY } from "../library/files.js";
import type { ProgramContext } from "../program-context.js";
import { type CallGraph, RUNTIME } from "../ir/call-graph.js";

const BUILT_INS = ["changetype", "store", "call_indirect"];

export function functionNamed(
  { program, toolchain }: ProgramContext,
  name: string,
): Asc.Function | undefined {
  const element = program.instancesByName.get(name);
  return element instanceof toolchain.as.Function ? element : undefined;
}

function isUnmanagedClass(type: Asc.Type | null): boolean {
  return Boolean(type?.getClass()) && !type?.isManaged;
}

export class RawPointers {
  private readonly usingBuiltIns = new Set<string>();
  /**
   * For each function, the locals that hold the parts of a template string. asc copies those into a
   * static array and joins that, and the collector does not always find what a static object holds.
   */
  readonly templateLocals = new Map<string, number[]>();

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    const { generator } = context;
    const compileBuiltIn = generator.compileCallExpressionBuiltin.bind(generator);
    generator.compileCallExpressionBuiltin = (builtIn, ...rest) => {
      if (BUILT_INS.includes(builtIn.name))
        this.usingBuiltIns.add(generator.currentFlow.targetFunction.internalName);
      return compileBuiltIn(builtIn, ...rest);
    };
    const compileTemplate = generator.compileTemplateLiteral.bind(generator);
    generator.compileTemplateLiteral = (...operands) => {
      const { internalName, localsByIndex } = generator.currentFlow.targetFunction;
      const first = localsByIndex.length;
      const compiled = compileTemplate(...operands);
      const locals = this.templateLocals.get(internalName) ?? [];
      this.templateLocals.set(internalName, locals);
      for (const { index } of localsByIndex.slice(first)) locals.push(index);
      return compiled;
    };
  }

  /** Whether a function is asc's, its standard library's or ours. Those use raw pointers throughout. */
  isStandard(name: string): boolean {
    const instance = functionNamed(this.context, name);
    return (
      !instance ||
      name.startsWith(OWN_LIBRARY) ||
      isFromStandardLibrary(this.context.toolchain, instance)
    );
  }

  /** The functions outside the standard library that use raw pointers, and their callers. */
  findUsers(graph: CallGraph): Set<string> {
    const sources = new Set(
      [...graph.functions.keys()].filter((name) => this.isSource(name, graph)),
    );
    const users = [...graph.functions.values()].filter(
      ({ name, calls }) =>
        (this.usingBuiltIns.has(name) ||
          calls.some((each) => graph.targetsOf(each)?.some((to) => sources.has(to)) ?? true)) &&
        !this.isStandard(name),
    );
    // The collector calls the user's `__finalize` and `__visit`, but passes nothing on from them.
    return graph.withCallers(
      users.map(({ name }) => name),
      (name) => name.startsWith(RUNTIME),
    );
  }

  /** Whether calling this function gives the caller, or the host, a raw pointer. */
  private isSource(name: string, graph: CallGraph): boolean {
    const signature = functionNamed(this.context, name)?.signature;
    // asc's own code for `new` and for literals gets its addresses from the runtime.
    if (!signature || name.startsWith(RUNTIME)) return false;
    const { returnType, thisType, hasManagedOperands } = signature;
    const isHostFunction = Boolean(graph.functions.get(name)?.isImport) && !this.isStandard(name);
    return (
      (returnType.isVaryingIntegerValue && !returnType.isReference) ||
      isUnmanagedClass(returnType) ||
      isUnmanagedClass(thisType) ||
      (isHostFunction && hasManagedOperands)
    );
  }
}
