import type {
  Boundary,
  Callable,
  FunctionReference,
  Parameter,
  ValueType,
} from "../../protocol/boundary.js";
import type { StackTable } from "../../protocol/stack-table.js";
import { isReference } from "../../protocol/value-types.js";
import { block, wasm } from "../syntax.js";
import { allocatesWhenRead } from "../type-graph.js";
import { Arguments } from "./arguments.js";
import type { Converters } from "./converters.js";
import type { ModuleWriter } from "./module-writer.js";
import { withStackTraces } from "./stack-traces.js";
import { watchedParameters } from "./tracked-types.js";
import { waitingCall, withoutWaiting } from "./waiting.js";

/** A function's parameter list and body, for a method, an accessor or a constructor to wrap. */
export interface Rendered {
  parameters: string;
  body: string[];
}

/**
 * The exports that some statements call, and the types that they convert. To lower is to convert
 * from JavaScript, and to lift is to convert to it.
 */
interface CallEffects {
  calls?: string[];
  lowers?: ValueType[];
  lifts?: ValueType;
  /** More statements for the `finally`. */
  cleansUp?: string[];
}

interface CallOptions {
  /** Passed before the arguments. */
  first?: string;
  /** Turns the returned pointer into the result, in place of the result type's converter. */
  lift?: (pointer: string) => string;
  isConstructor?: boolean;
  /** A statement that may return early, once `$self` is known. */
  shortcut?: string;
  /** Whether to warn in development if the function changes its copy of an argument. */
  watchesCopies?: boolean;
}

/**
 * These stay unwrapped: they are low-level, and wrappers would add bytes to every module that
 * exports them.
 */
const RUNTIME_EXPORTS = ["__new", "__pin", "__unpin", "__collect"];

/** Writes the functions through which JavaScript calls the module. */
export class Calls {
  private readonly unwinding: Set<string>;

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly converters: Converters,
    private readonly stackTable: StackTable | undefined,
  ) {
    this.unwinding = new Set([...boundary.unwinding, ...boundary.recursing]);
  }

  private reachesWait(name: string): boolean {
    return this.boundary.waiting?.reachingImports.includes(name) ?? false;
  }

  /** Whether the glue has work to do around a call of this export, whatever its types are. */
  private mustWrap(name: string): boolean {
    const { stackTable } = this;
    return (
      this.reachesWait(name) ||
      this.unwinding.has(name) ||
      (stackTable !== undefined && !stackTable.infallible.includes(name))
    );
  }

  /** Whether the binary's export can be handed out as it is. */
  needsNoWrapper({
    receiver,
    parameters,
    result,
    narrows,
    isPromise,
    export: name,
  }: Callable): boolean {
    const direct = ({ type, form }: Parameter): boolean =>
      form === "required" && this.converters.isDirect(type, "lower");
    return (
      !receiver &&
      !isPromise &&
      !this.mustWrap(name) &&
      parameters.every(direct) &&
      this.converters.isDirect(result, "lift", narrows)
    );
  }

  /** The whole body of a function of the glue. */
  body(statements: string[]): string[] {
    return this.stackTable ? [`return ${withStackTraces(statements)}`] : statements;
  }

  /**
   * Wraps `statements` so that the objects they hold are released at the end, and an exception
   * resets the shadow stack.
   */
  guarded(
    statements: string[],
    { calls = [], lowers = [], lifts, cleansUp = [] }: CallEffects,
  ): string[] {
    const { boundary, converters } = this;
    const holds =
      lowers.some(isReference) || (lifts !== undefined && allocatesWhenRead(boundary, lifts));
    const allocates =
      holds ||
      (lifts !== undefined &&
        isReference(lifts) &&
        (lifts.view !== undefined || boundary.references[lifts.index].kind === "object"));
    const unwinds = allocates
      ? this.unwinding.size > 0
      : calls.some((name) => this.unwinding.has(name));
    if (!holds && !unwinds) return statements;
    const heap = converters.use("heap");
    const recovered = `${heap}.recover($error)`;
    const thrown = calls.some((name) => boundary.recursing.includes(name))
      ? this.writer.call("memory/recursion.js", "explainOverflow", recovered)
      : recovered;
    const clauses = [
      block("try {", statements),
      ...(unwinds ? [block("catch ($error) {", [`throw ${thrown};`])] : []),
      ...(holds ? [block("finally {", [`${heap}.release($mark);`, ...cleansUp])] : []),
    ];
    return [...(holds ? [`const $mark = ${heap}.top;`] : []), clauses.join(" ")];
  }

  /** Lowering a reference may run a getter, which may dispose of `this`. */
  private mustHold(receiver: ValueType, parameters: Parameter[]): boolean {
    const isObject =
      isReference(receiver) && this.boundary.references[receiver.index].kind === "object";
    return (
      !isObject || parameters.some((parameter) => parameter.default || isReference(parameter.type))
    );
  }

  /** The statements that run the top-level code. */
  start(name: string): string[] {
    const statements = this.guarded([`${wasm(name)}();`], { calls: [name] });
    return this.stackTable ? [withStackTraces(statements)] : statements;
  }

  /** An export that has no description, such as the start function. */
  undescribed(name: string): string {
    if (!this.mustWrap(name) || RUNTIME_EXPORTS.includes(name)) return wasm(name);
    const body = this.guarded([`return ${wasm(name)}(...values);`], { calls: [name] });
    return block(
      "(...values) => {",
      this.body(this.reachesWait(name) ? withoutWaiting(`${name}()`, body) : body),
    );
  }

  /** Writes a call into the module. */
  toModule(call: Callable, label: string, options: CallOptions = {}): Rendered {
    const { boundary, converters } = this;
    const { parameters, result } = call;
    const { first, lift, shortcut } = options;
    const receiver = options.isConstructor ? undefined : call.receiver;
    const isHeld =
      receiver !== undefined &&
      (first !== undefined || call.isPromise || this.mustHold(receiver, parameters));
    const watched =
      options.watchesCopies && converters.isDevelopment ? watchedParameters(boundary, call) : [];
    const given = new Arguments(boundary, this.writer, converters, call, label, watched);

    const statements = given.locateViews(isHeld);
    const leading = first === undefined ? [] : [first];
    if (receiver) {
      const place = `${label}: this`;
      statements.push(
        `const $self = ${isHeld ? converters.lower(receiver, "this", place) : converters.receiver(receiver, place)};`,
      );
      leading.push("$self");
    }
    if (shortcut) statements.push(shortcut);
    statements.push(...given.lower(leading));

    const raw = `${wasm(call.export)}(${[...leading, ...given.names].join(", ")})`;
    const after = given.afterCall();
    const finish = (value: string): string[] => {
      if (result.kind === "void") return [...(value === raw ? [`${raw};`] : []), ...after];
      const lifted = lift?.(value) ?? converters.lift(result, value);
      return after.length === 0
        ? [`return ${lifted};`]
        : [`const $result = ${lifted};`, ...after, "return $result;"];
    };
    const list = given.names
      .map((name, index) => (parameters[index].form === "rest" ? `...${name}` : name))
      .join(", ");
    if (call.isPromise) {
      const steps = {
        setUp: given.setUp(),
        lower: [...statements, ...given.lowerNumbers()],
        run: [...given.beforeCall(), `return ${raw};`],
        finish: finish("$value"),
        cleanUp: given.tearDown(),
      };
      return { parameters: list, body: waitingCall(label, steps) };
    }

    const calls = [call.export, ...parameters.flatMap((parameter) => parameter.default ?? [])];
    const guarded = this.guarded([...statements, ...given.beforeCall(), ...finish(raw)], {
      calls,
      lowers: [...(receiver && isHeld ? [receiver] : []), ...parameters.map(({ type }) => type)],
      lifts: result,
      cleansUp: given.tearDown(),
    });
    const body = [...given.setUp(), ...guarded];
    const canReachWait = calls.some((name) => this.reachesWait(name));
    return { parameters: list, body: this.body(canReachWait ? withoutWaiting(label, body) : body) };
  }

  /**
   * Writes a function that takes a function object's pointer and returns a JavaScript function that
   * calls it.
   */
  toFunctionValue({ signature, call, name }: FunctionReference): string {
    const callable = { ...signature, export: call as string, narrows: false };
    const { parameters, body } = this.toModule(callable, name, { first: "$callee" });
    return block(`($callee) => function (${parameters}) {`, body);
  }
}
