// Types for the private parts of asc's code generator, and the patches that every compile needs.
// docs/patches.md lists these and all other patches.
import type { Asc, AscModule } from "./types.js";

/** asc's `Compiler` object for one program. No transform hook receives it. */
export interface CodeGenerator {
  module: Asc.Module;
  currentType: Asc.Type;
  currentFlow: Asc.Flow;
  memorySegments: unknown[];
  functionTable: Asc.Function[];
  runtimeFeatures: number;
  /** The name of the global that says how many arguments a call has passed. */
  ensureArgumentsLength(): string;
  makeCallDirect(callee: Asc.Function, operands: number[] | null, ...rest: unknown[]): number;
  makeEq(left: number, right: number, type: Asc.Type, node: Asc.Node): number;
  makeNe(left: number, right: number, type: Asc.Type, node: Asc.Node): number;
  makeCallIndirect(...operands: unknown[]): number;
  /** Compiles a function, global or enum and exports it. It also takes methods. */
  compileModuleExport(name: string, element: Asc.DeclaredElement): void;
  compileModuleExports(file: Asc.File): void;
  compileFunction(instance: Asc.Function, force?: boolean): boolean;
  compileGlobal(global: Asc.Global): boolean;
  /** The expression that takes the place of an `@inline` constant. */
  compileInlineConstant(global: Asc.Global, type: Asc.Type, constraints: 0): number;
  compileEnum(element: Asc.Enum): boolean;
  ensureConstructor(instance: Asc.Class, reportNode: Asc.Node): Asc.Function;
  /** The function that dispatches a call of `method` to the override in the receiver's class. */
  ensureOverrideStub(method: Asc.Function): Asc.Function;
  compileCallExpressionBuiltin(builtIn: Asc.FunctionPrototype, ...rest: unknown[]): number;
  compileTemplateLiteral(...operands: unknown[]): number;
  /** These two add the instructions to the list that they are given. */
  compileTopLevelStatement(statement: Asc.Statement, body: number[]): void;
  compileStatements(statements: Asc.Statement[], compiled?: number[] | null): number[];
  compileStatement(statement: Asc.Statement): number;
  compileExpression(expression: Asc.Expression, ...rest: unknown[]): number;
  compileThrowStatement(statement: Asc.ThrowStatement): number;
  /** Records the place of an instruction, for the source map. */
  addDebugLocation(expression: number, range: Asc.Range): void;
  initDefaultMemory(offset: unknown): void;
  shadowStack: ShadowStackPass;
}

/** A walk over generated code, which visits each expression after its operands. */
export interface Pass {
  walkModule(): void;
  walkFunctions(): void;
  walkFunction(func: number): void;
  replaceCurrent(expression: number): void;
  _currentExpression: number;
  readonly currentFunction: number;
  readonly parentExpressionOrNull: number;
  visitCall(call: number): void;
  visitCallIndirect(call: number): void;
  visitCallRef(call: number): void;
  visitGlobalGet(get: number): void;
  visitBinary(binary: number): void;
  /** Visits an expression's operands, and then calls the method for its kind. */
  visit(expression: number): void;
}

interface ShadowStackPass extends Pass {
  /** Makes an export store these operands on the shadow stack. */
  noteExport(name: string, operands: number[]): void;
  /** The operands passed to `noteExport`, by the name of the export. */
  exportMap: Map<string, number[]>;
  /** Returns a function a slot for the local with this index, and so a frame. */
  noteSlot(func: number, local: number): number;
  /** Turns the marked operands of one call into stores, and returns how many slots they take. */
  updateCallOperands(operands: number[]): number;
  /** Adds the statements that clear a new frame of this many bytes. */
  makeStackFill(size: number, statements: number[]): void;
  /** How many slots the operands of the enclosing calls take. */
  callSlotOffset: number;
}

/** Called just before code is generated. The function that it returns is called just after. */
type Listener = (generator: CodeGenerator) => (() => void) | undefined;

const listeners = new WeakMap<Asc.Program, Listener>();
const START_FUNCTION = "~start";

export function onCodeGenerator(program: Asc.Program, listener: Listener): void {
  listeners.set(program, listener);
}

/** Makes `onCodeGenerator` work. Call this once. */
export function exposeCodeGenerator({ Compiler: { prototype } }: AscModule): void {
  const { compile } = prototype;
  prototype.compile = function (this: Asc.Compiler) {
    const finish = listeners.get(this.program)?.(this as unknown as CodeGenerator);
    const module = compile.call(this);
    finish?.();
    return module;
  };
}

/** Calls `listener` whenever asc has compiled a function, and is not inside another. */
export function betweenFunctions(generator: CodeGenerator, listener: () => void): void {
  const compileFunction = generator.compileFunction.bind(generator);
  let depth = 0;
  generator.compileFunction = (instance, force) => {
    depth++;
    const compiled = compileFunction(instance, force);
    if (depth === 1) listener();
    depth--;
    return compiled;
  };
}

/**
 * Stops asc from making the top-level code the module's start function. Call the result later,
 * either to make it the start function after all or to export it under a name.
 */
export function deferStart({ module }: CodeGenerator): (exportAs: string | undefined) => void {
  let deferred = false;
  module.setStart = () => void (deferred = true);
  return (exportAs) => {
    Reflect.deleteProperty(module, "setStart");
    if (deferred && exportAs) module.addFunctionExport(START_FUNCTION, exportAs);
    else if (deferred) module.setStart(module.getFunction(START_FUNCTION));
  };
}

/**
 * Gives one page to a module without static data, where asc would give none. Such a module owns its
 * memory from address 0, so Binaryen must not assume that the first kilobyte goes unused.
 */
export function ensureOnePage(generator: CodeGenerator, options: Asc.Options): void {
  const initDefaultMemory = generator.initDefaultMemory.bind(generator);
  generator.initDefaultMemory = (offset) => {
    if (generator.memorySegments.length === 0 && !options.memoryBase) {
      options.initialMemory ||= 1;
      generator.module.setLowMemoryUnused(false);
    }
    initDefaultMemory(offset);
  };
}

/** A type's full name, with the paths of its parts, is never longer than this in a real program. */
const MAX_TYPE_NAME = 8192;

/**
 * Stops a generic that instantiates itself with ever larger types. asc would continue until its
 * stack overflows, which takes minutes with a stack as large as ours.
 */
export function limitGenerics({ resolver }: Asc.Program): void {
  const check = (prototype: Asc.Element, typeArguments: Asc.Type[] | null): void => {
    if (!typeArguments?.some((type) => type.toString().length > MAX_TYPE_NAME)) return;
    throw new Error(`a generic instantiates itself without end, through '${prototype.name}'`);
  };
  const resolveClass = resolver.resolveClass.bind(resolver);
  const resolveFunction = resolver.resolveFunction.bind(resolver);
  resolver.resolveClass = (prototype, typeArguments, ...rest) => {
    check(prototype, typeArguments);
    return resolveClass(prototype, typeArguments, ...rest);
  };
  resolver.resolveFunction = (prototype, typeArguments, ...rest) => {
    check(prototype, typeArguments);
    return resolveFunction(prototype, typeArguments, ...rest);
  };
}

/** Binaryen writes file names into a source map as they are, so a quote would break its JSON. */
export function escapeMappedNames({ module }: Asc.Program): void {
  const addDebugInfoFile = module.addDebugInfoFile.bind(module);
  module.addDebugInfoFile = (name) => addDebugInfoFile(JSON.stringify(name).slice(1, -1));
}

/** Resets the state that asc keeps outside a program. */
export function resetSharedState(as: AscModule): void {
  as.Source.native.debugInfoIndex = -1;
}

/**
 * Frees what asc has allocated in Binaryen's memory for a program. asc frees the module once it has
 * generated code, but never the strings that it passed in.
 */
export function freeModule(
  module: Asc.Module,
  freedByAsc: boolean,
  createEmpty: () => number,
): void {
  if (freedByAsc) module.ref = createEmpty();
  module.dispose();
}
