// The only place that wraps methods of asc's during a compile. Steps subscribe to events by name.
import type { CodeGenerator } from "./internals.js";
import type { NAMES, Need } from "./names.js";
import type { Asc, AscModule } from "./types.js";

interface Owners {
  generator: CodeGenerator;
  shadowStack: CodeGenerator["shadowStack"];
  module: Asc.Module;
  program: Asc.Program;
  resolver: Asc.Resolver;
  parser: Asc.Parser;
}

/** A method can have an event only if `names.ts` lists it. */
type Listed<Owner extends string> = {
  [Each in Need]: (typeof NAMES)[Each] extends Record<Owner, readonly (infer Name)[]>
    ? Name
    : never;
}[Need];
type Method = {
  [Owner in keyof Owners]: [Owner, Listed<Owner> & keyof Owners[Owner]];
}[keyof Owners];

const EVENTS = {
  // Parsing and resolving.
  parseFile: ["parser", "parseFile"],
  nextFile: ["parser", "nextFile"],
  resolveClass: ["resolver", "resolveClass"],
  resolveFunction: ["resolver", "resolveFunction"],
  // Generating code, for a part of the source.
  exports: ["generator", "compileModuleExports"],
  import: ["program", "markModuleImport"],
  function: ["generator", "compileFunction"],
  construction: ["generator", "ensureConstructor"],
  defaults: ["generator", "ensureVarargsStub"],
  global: ["generator", "compileGlobal"],
  topLevelStatement: ["generator", "compileTopLevelStatement"],
  statements: ["generator", "compileStatements"],
  statement: ["generator", "compileStatement"],
  throw: ["generator", "compileThrowStatement"],
  expression: ["generator", "compileExpression"],
  conversion: ["generator", "convertExpression"],
  template: ["generator", "compileTemplateLiteral"],
  constant: ["generator", "compileInlineConstant"],
  equal: ["generator", "makeEq"],
  unequal: ["generator", "makeNe"],
  builtInCall: ["generator", "compileCallExpressionBuiltin"],
  directCall: ["generator", "makeCallDirect"],
  indirectCall: ["generator", "makeCallIndirect"],
  place: ["generator", "addDebugLocation"],
  mappedFile: ["module", "addDebugInfoFile"],
  // Finishing the module.
  memory: ["generator", "initDefaultMemory"],
  start: ["module", "setStart"],
  shadowStack: ["shadowStack", "walkModule"],
  frame: ["shadowStack", "walkFunction"],
  stackCheck: ["shadowStack", "makeStackCheck"],
  optimize: ["module", "optimize"],
  oneCallerLimit: ["module", "setOneCallerInlineMaxSize"],
  binaryenPasses: ["module", "runPasses"],
} as const satisfies Record<string, Method>;

type Event = keyof typeof EVENTS;
type MethodOf<Name extends Event> = Owners[(typeof EVENTS)[Name][0]][(typeof EVENTS)[Name][1] &
  keyof Owners[(typeof EVENTS)[Name][0]]];

/** Runs in place of a method. `next` does what would have happened without it. */
type Handler<Wrapped> = Wrapped extends (...values: infer Values) => infer Result
  ? (next: Wrapped, ...values: Values) => Result
  : never;

type AnyFunction = (...values: unknown[]) => unknown;

function wrap(owner: object, name: string, handler: unknown): void {
  const next = (Reflect.get(owner, name) as AnyFunction).bind(owner);
  Reflect.set(owner, name, (handler as AnyFunction).bind(undefined, next));
}

/** Runs the generation of code, which `generate` starts. */
type OnGenerate = (generator: CodeGenerator, generate: () => void) => void;

const hooksOf = new WeakMap<Asc.Program, Hooks>();

/** The hooks of one compile. A later handler of an event runs around an earlier one. */
export class Hooks {
  private readonly owners: Partial<Owners>;
  private onGenerate?: OnGenerate;

  constructor(program: Asc.Program) {
    const { module, resolver, parser } = program;
    this.owners = { program, module, resolver, parser };
    hooksOf.set(program, this);
  }

  /** No transform gets asc's code generator, so this reaches it through its class. Call this once. */
  static install({ Compiler: { prototype } }: AscModule): void {
    const { compile } = prototype;
    prototype.compile = function (this: Asc.Compiler) {
      const hooks = hooksOf.get(this.program);
      if (!hooks?.onGenerate) return compile.call(this);
      const generator = this as unknown as CodeGenerator;
      Object.assign(hooks.owners, { generator, shadowStack: generator.shadowStack });
      hooks.onGenerate(generator, () => compile.call(this));
      return this.module;
    };
  }

  /** The events of the generator and of the shadow stack exist only from here on. */
  aroundGeneration(handler: OnGenerate): void {
    this.onGenerate = handler;
  }

  on<Name extends Event>(event: Name, handler: Handler<MethodOf<Name>>): void {
    const [owner, name] = EVENTS[event];
    wrap(this.owners[owner] as object, name, handler);
  }

  /** The creation of one kind of instruction. */
  onInstruction<Name extends Listed<"module">>(
    name: Name,
    handler: Handler<Asc.Module[Name]>,
  ): void {
    wrap(this.owners.module as object, name, handler);
  }
}
