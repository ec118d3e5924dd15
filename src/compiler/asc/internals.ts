// Types for the private parts of asc's code generator.
import type { Asc } from "./types.js";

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
  /** The function that fills in default values, and calls `original`. */
  ensureVarargsStub(original: Asc.Function): Asc.Function;
  compileCallExpressionBuiltin(builtIn: Asc.FunctionPrototype, ...rest: unknown[]): number;
  compileTemplateLiteral(template: Asc.TemplateLiteralExpression, ...rest: unknown[]): number;
  /** These two add the instructions to the list that they are given. */
  compileTopLevelStatement(statement: Asc.Statement, body: number[]): void;
  compileStatements(statements: Asc.Statement[], compiled?: number[] | null): number[];
  compileStatement(statement: Asc.Statement): number;
  compileExpression(expression: Asc.Expression, ...rest: unknown[]): number;
  convertExpression(
    value: number,
    from: Asc.Type,
    to: Asc.Type,
    isExplicit: boolean,
    node: Asc.Node,
  ): number;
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
  /** Returns a call of the check for stack overflow. */
  makeStackCheck(): number;
}
