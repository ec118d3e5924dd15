// Finds the code whose objects can be in use although no variable of a class type refers to them.
//
// asc's slots keep an object alive until they are overwritten, and code with raw pointers depends on
// that. The generated code does not tell a pointer from a number, and a pointer can be kept anywhere,
// also in JavaScript, while any function has the last reference to its object. So if any code outside
// the standard library gets or uses an address, this holds for the whole program.
//
// The glue gives a host function copies and wrappers. Other loaders give it addresses, so the callers
// of one that takes an object count too.
//
// Relies on every call going through `compileCallExpressionBuiltin` or `makeCallDirect`, and on
// `compileTemplateLiteral` making the locals that hold a template's parts.
import type { Asc } from "../asc/types.js";
import { isStandard, OWN_LIBRARY } from "../asc/toolchain.js";

import type { ProgramContext } from "../program-context.js";
import { type CallGraph, RUNTIME } from "../ir/call-graph.js";

const RAW_BUILT_INS = /[/.](changetype|call_indirect|load\w*|store\w*|copy|fill|atomic\..*)$/;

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

function isAddress(type: Asc.Type): boolean {
  return type.isVaryingIntegerValue && !type.isReference;
}

export class RawPointers {
  private areUsed = false;
  /**
   * For each function, the locals that hold the parts of a template string. asc copies those into a
   * static array and joins that, and the collector does not always find what a static object holds.
   */
  readonly templateLocals = new Map<string, number[]>();

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    const { generator } = context;
    const isUsersCode = (): boolean => {
      const { sourceFunction } = generator.currentFlow;
      // The address that a finalizer gets is that of an object that is no longer in use.
      return sourceFunction.name !== "__finalize" && !this.isOurs(sourceFunction);
    };
    const compileBuiltIn = generator.compileCallExpressionBuiltin.bind(generator);
    generator.compileCallExpressionBuiltin = (builtIn, ...rest) => {
      this.areUsed ||= RAW_BUILT_INS.test(builtIn.internalName) && isUsersCode();
      return compileBuiltIn(builtIn, ...rest);
    };
    const makeCallDirect = generator.makeCallDirect.bind(generator);
    generator.makeCallDirect = (callee, ...rest) => {
      this.areUsed ||= this.worksOnAddresses(callee) && isUsersCode();
      return makeCallDirect(callee, ...rest);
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

  private isOurs(instance: Asc.Function): boolean {
    const { internalPath } = instance.file.source;
    return internalPath.startsWith(OWN_LIBRARY) || isStandard(this.context.toolchain, internalPath);
  }

  /** Whether a function is asc's, its standard library's or ours. Those use raw pointers throughout. */
  isStandard(name: string): boolean {
    const instance = functionNamed(this.context, name);
    return !instance || this.isOurs(instance);
  }

  /** The functions that must keep objects alive for as long as asc does. */
  findUsers(graph: CallGraph): Set<string> {
    if (this.areUsed) return new Set(graph.functions.keys());
    const hosts = [...graph.functions.values()].filter(
      ({ name, isImport }) =>
        isImport &&
        !this.isStandard(name) &&
        functionNamed(this.context, name)?.signature.hasManagedOperands,
    );
    return graph.withCallers(hosts.map(({ name }) => name));
  }

  /** Such as `dataStart`, `heap.alloc`, `String.UTF8.decodeUnsafe` and the fields of an unmanaged class. */
  private worksOnAddresses(callee: Asc.Function): boolean {
    const { returnType, thisType, parameterTypes } = callee.signature;
    if (isUnmanagedClass(thisType)) return true;
    // asc's own code for `new` and for literals gets its addresses from the runtime.
    if (callee.internalName.startsWith(RUNTIME) || !this.isOurs(callee)) return false;
    return [returnType, ...parameterTypes].some(isAddress);
  }
}
