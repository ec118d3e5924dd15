// Finds the code whose objects can be in use although no variable of a class type refers to them.
//
// asc's slots keep an object alive until they are overwritten, and code with raw pointers depends on
// that. The generated code does not tell a pointer from a number, and a pointer can be kept anywhere,
// also in JavaScript, while any function has the last reference to its object. So if any code outside
// the standard library gets or uses an address, this holds for the whole program.
//
// The glue gives a host function copies and wrappers. Other loaders give it addresses, so the callers
// of one that takes an object count too.
import { isRuntime } from "../asc/names.js";
import { isStandard } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";
import type { CallGraph } from "../ir/call-graph.js";
import { functionNamed } from "../ir/functions.js";
import type { ProgramContext } from "../program-context.js";

const RAW_BUILT_INS = /[/.](changetype|call_indirect|load\w*|store\w*|copy|fill|atomic\..*)$/;

function isUnmanagedClass(type: Asc.Type | null): boolean {
  return Boolean(type?.getClass()) && !type?.isManaged;
}

function isAddress(type: Asc.Type): boolean {
  return type.isVaryingIntegerValue && !type.isReference;
}

export class RawPointers {
  areUsed = false;
  /**
   * For the block of each template string, the locals that have its parts. asc copies those into a
   * static array and joins that, and the collector does not always find what a static object holds.
   */
  readonly templateLocals = new Map<number, number[]>();

  /** Make this before any code is generated. */
  constructor(private readonly context: ProgramContext) {
    const { generator, hooks } = context;
    const isUsersCode = (): boolean => {
      const { sourceFunction } = generator.currentFlow;
      // The address that a finalizer gets is that of an object that is no longer in use.
      return sourceFunction.name !== "__finalize" && !this.isStandard(sourceFunction);
    };
    hooks.on("builtInCall", (next, builtIn, ...rest) => {
      this.areUsed ||= RAW_BUILT_INS.test(builtIn.internalName) && isUsersCode();
      return next(builtIn, ...rest);
    });
    hooks.on("directCall", (next, callee, ...rest) => {
      this.areUsed ||= this.worksOnAddresses(callee) && isUsersCode();
      return next(callee, ...rest);
    });
    hooks.on("template", (next, ...operands) => {
      const { localsByIndex } = generator.currentFlow.targetFunction;
      const first = localsByIndex.length;
      const compiled = next(...operands);
      const parts = localsByIndex
        .slice(first)
        .filter(({ type }) => type === context.program.stringInstance.type);
      this.templateLocals.set(
        compiled,
        parts.map(({ index }) => index),
      );
      return compiled;
    });
  }

  /** Whether a function is the standard library's or ours. Those use raw pointers throughout. */
  isStandard(instance: Asc.Function): boolean {
    return isStandard(this.context.toolchain, instance.file.source.internalPath);
  }

  /** The functions that must keep objects alive for as long as asc does. */
  findUsers(graph: CallGraph): Set<string> {
    if (this.areUsed) return new Set(graph.functions.keys());
    const hosts = [...graph.functions.values()].filter(({ name, isImport }) => {
      const host = isImport && functionNamed(this.context, name);
      return host && host.signature.hasManagedOperands && !this.isStandard(host);
    });
    return graph.withCallers(hosts.map(({ name }) => name));
  }

  /** Such as `dataStart`, `heap.alloc`, `String.UTF8.decodeUnsafe` and the fields of an unmanaged class. */
  private worksOnAddresses(callee: Asc.Function): boolean {
    const { returnType, thisType, parameterTypes } = callee.signature;
    if (isUnmanagedClass(thisType)) return true;
    // asc's own code for `new` and for literals gets its addresses from the runtime.
    if (isRuntime(callee.internalName) || !this.isStandard(callee)) return false;
    return [returnType, ...parameterTypes].some(isAddress);
  }
}
