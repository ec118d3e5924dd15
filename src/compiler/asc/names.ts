// Every name of asc's that we rely on and that is no part of its public interface. `check.ts` looks for
// each in the loaded compiler.
import { OWN_LIBRARY } from "./toolchain.js";

/**
 * By what needs them, and then by where they are: on an object of the compiler, or in a file of the
 * standard library.
 */
// prettier-ignore
export const NAMES = {
  everything: {
    generator: [
      "compile", "currentFlow", "currentType", "functionTable", "memorySegments", "runtimeFeatures", "shadowStack",
      "compileEnum", "compileFunction", "compileGlobal", "compileModuleExport", "compileModuleExports",
      "compileThrowStatement", "ensureArgumentsLength", "ensureConstructor", "ensureOverrideStub",
      "ensureVarargsStub", "initDefaultMemory", "makeCallIndirect",
    ],
    module: ["addDebugInfoFile", "call_indirect", "optimize", "setStart", "unreachable"],
    shadowStack: [
      "_currentExpression", "currentFunction", "makeStackCheck", "noteExport", "parentExpressionOrNull",
      "replaceCurrent", "visit", "visitBinary", "visitCall", "visitCallIndirect", "visitCallRef",
      "visitGlobalGet", "walkFunction", "walkFunctions", "walkModule",
    ],
    program: ["diagnosticsOffset", "markModuleImport"],
    options: ["bindingsHint"],
    resolver: ["resolveClass", "resolveFunction"],
    parser: [
      "backlog", "donelog", "seenlog", "nextFile", "parseFile", "parseParameter", "parseParameters",
      "parseParametersThis", "parseTopLevelStatement", "tryParseFunctionType",
    ],
    tokenizer: ["unsafeNext"],
    library: {
      memory: ["__data_end", "__stack_pointer"],
      rt: ["__tostack"],
      "rt/common": ["TOTAL_OVERHEAD", "rtId", "rtSize"],
      "rt/itcms": ["__collect", "__link", "__new"],
      "rt/stub": ["__reset"],
    },
  },
  callbacks: { library: { rt: ["__visit_globals"] } },
  checks: { generator: ["compileExpression", "convertExpression"] },
  coverage: { generator: ["compileExpression", "compileStatement", "compileStatements", "compileTopLevelStatement"] },
  stackTraces: {
    generator: ["addDebugLocation", "compileExpression", "compileStatement"],
    module: [
      "call", "load", "store", "memory_copy", "memory_fill", "simd_load", "simd_loadstorelane", "atomic_load",
      "atomic_store", "atomic_rmw", "atomic_cmpxchg", "atomic_wait", "atomic_notify", "unary", "binary", "runPasses",
    ],
    function: ["debugLocations"],
  },
  outOfMemory: { library: { "rt/tlsf": ["growMemory"], "rt/stub": ["maybeGrowMemory"] } },
  repairs: {
    generator: ["compileCallExpressionBuiltin", "makeCallDirect", "makeEq", "makeNe"],
    function: ["addDebugInfo"],
    library: {
      array: ["length_"],
      rt: ["__newArray", "__newBuffer"],
      "rt/common": ["OBJECT_MAXSIZE"],
      "rt/itcms": ["__renew"],
      "util/sort": ["SORT"],
      "util/string": ["joinReferenceArray"],
      "util/uri": ["encode"],
    },
  },
  collector: {
    generator: ["makeCallDirect"],
    library: {
      rt: ["__visit_globals", "__visit_members"],
      "rt/common": ["OBJECT_MAXSIZE", "gcInfo2"],
      "rt/itcms": ["__pin", "__renew", "__unpin", "__visit"],
      "rt/tlsf": ["Block", "ROOT", "addMemory", "freeBlock", "growMemory", "initialize", "prepareBlock", "removeBlock", "searchBlock"],
      "util/error": ["E_ALLOCATION_TOO_LARGE", "E_ALREADY_PINNED", "E_NOT_PINNED"],
    },
  },
  optimizations: {
    generator: ["compileInlineConstant", "compileTemplateLiteral"],
    module: ["memory_copy", "setOneCallerInlineMaxSize"],
    shadowStack: ["exportMap", "noteSlot"],
    function: ["debugLocations", "memorySegment"],
    library: { array: ["ensureCapacity", "__get", "__set", "__uget"], "util/hash": ["HASH"], "util/string": ["compareImpl"], string: ["__concat", "__eq", "__ne"], rt: ["__visit_globals", "__visit_members"] },
  },
} as const;

export type Need = keyof typeof NAMES;

// The same names as they are in generated code.

/** The folder of asc's allocator and collector. */
export const RUNTIME = "~lib/rt/";
/** asc wraps each value that is to get a slot on the shadow stack in a call of this: a marker. */
export const MARKER = `${RUNTIME}__tostack`;
export const VISIT_GLOBALS = `${RUNTIME}__visit_globals`;
export const VISITORS = [VISIT_GLOBALS, `${RUNTIME}__visit_members`];
/** How the name of a collector's function for one object ends, and that of a collection's method. */
export const VISIT = "__visit";
export const OUR_COLLECTOR = `${OWN_LIBRARY}marksweep/`;
export const OUR_NEW = `${OUR_COLLECTOR}__new`;
export const OUR_VISIT = `${OUR_COLLECTOR}__visit`;
export const FIND_ROOM = `${OUR_COLLECTOR}findRoom`;
export function isRuntime(name: string): boolean {
  return name.startsWith(RUNTIME) || name.startsWith(OUR_COLLECTOR);
}
/** In these, a trap means that the memory cannot grow. */
export const MEMORY_GROWERS = [
  `${RUNTIME}tlsf/growMemory`,
  `${RUNTIME}stub/maybeGrowMemory`,
  `${OUR_COLLECTOR}growBy`,
];
export const STACK_POINTER = "~lib/memory/__stack_pointer";
export const STACK_LIMIT = "~lib/memory/__data_end";
export const GROW_ARRAY = "~lib/array/ensureCapacity";
export const NEW_ARRAY = `${RUNTIME}__newArray`;
export const ARRAY = "~lib/array/Array<";
export const STRING = "~lib/string/String";
export const CONCAT = [`${STRING}.__concat`, `${STRING}#concat`];
export const ARRAY_VIEW = "~lib/arraybuffer/ArrayBufferView#";
