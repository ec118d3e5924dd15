import type {
  Boundary,
  Callable,
  FunctionReference,
  Parameter,
  Signature,
  ValueType,
} from "../../protocol/boundary.js";
import { isBigInt, isReference, scalarOf } from "../../protocol/value-types.js";
import { block, parameterNames, quote, wasm } from "../syntax.js";
import { allocatesWhenRead } from "../type-graph.js";
import type { Converters } from "./converters.js";
import type { ModuleWriter } from "./module-writer.js";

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
}

/**
 * These stay unwrapped: they are low-level, and wrappers would add bytes to every module that
 * exports them.
 */
const RUNTIME_EXPORTS = ["__new", "__pin", "__unpin", "__collect"];

/** What is passed for an omitted argument. */
function zeroOf(type: ValueType): string {
  switch (type.kind) {
    case "external":
      return "null";
    case "scalar":
      return isBigInt(type) ? "0n" : "0";
    case "void":
    case "reference":
    case "vector":
      return "0";
  }
}

/** Writes the functions that convert arguments and results, in both directions. */
export class Calls {
  private readonly unwinding: Set<string>;

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly converters: Converters,
  ) {
    this.unwinding = new Set(boundary.unwinding);
  }

  /** Whether the binary's export can be handed out as it is. */
  needsNoWrapper({ receiver, parameters, result, narrows, export: name }: Callable): boolean {
    const direct = ({ type, form }: Parameter): boolean =>
      form === "required" && this.converters.isDirect(type, "lower");
    return (
      !receiver &&
      !this.unwinding.has(name) &&
      parameters.every(direct) &&
      this.converters.isDirect(result, "lift", narrows)
    );
  }

  /**
   * Wraps `statements` so that the objects they hold are released at the end, and an exception
   * resets the shadow stack.
   */
  guarded(statements: string[], { calls = [], lowers = [], lifts }: CallEffects): string[] {
    const { boundary, converters } = this;
    const holds =
      lowers.some(isReference) || (lifts !== undefined && allocatesWhenRead(boundary, lifts));
    const allocates =
      holds ||
      (lifts !== undefined &&
        isReference(lifts) &&
        (lifts.view || boundary.references[lifts.index].kind === "object"));
    const unwinds = allocates
      ? this.unwinding.size > 0
      : calls.some((name) => this.unwinding.has(name));
    if (!holds && !unwinds) return statements;
    const heap = converters.use("heap");
    const clauses = [
      block("try {", statements),
      ...(unwinds ? [block("catch ($error) {", [`throw ${heap}.recover($error);`])] : []),
      ...(holds ? [block("finally {", [`${heap}.release($mark);`])] : []),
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

  /** An export that has no description, such as the start function. */
  undescribed(name: string): string {
    if (!this.unwinding.has(name) || RUNTIME_EXPORTS.includes(name)) return wasm(name);
    const body = this.guarded([`return ${wasm(name)}(...values);`], { calls: [name] });
    return block("(...values) => {", body);
  }

  /**
   * Writes a call into the module. `first` is passed before the arguments. For a constructor,
   * `construct` turns the returned pointer into the new object.
   */
  toModule(
    call: Callable,
    label: string,
    { first, construct }: { first?: string; construct?: (pointer: string) => string } = {},
  ): Rendered {
    const { converters } = this;
    const { parameters, result } = call;
    const receiver = construct ? undefined : call.receiver;
    const names = parameterNames(parameters);
    const statements: string[] = [];
    const operands = first === undefined ? [] : [first];
    const isHeld =
      receiver !== undefined && (first !== undefined || this.mustHold(receiver, parameters));
    if (receiver) {
      const place = `${label}: this`;
      statements.push(
        `const $self = ${isHeld ? converters.lower(receiver, "this", place) : converters.receiver(receiver, place)};`,
      );
      operands.push("$self");
    }

    const required = parameters.filter(({ form }) => form === "required").length;
    if (required < parameters.length) {
      const optional = parameters.slice(required).map(({ form }, index) => {
        const name = names[required + index];
        return form === "rest" ? `${name}.length > 0 ? ${name} : undefined` : name;
      });
      const count = this.writer.call("objects/members.js", "countGiven", ...optional);
      statements.push(`const $given = ${required > 0 ? `${required} + ` : ""}${count};`);
    }

    // Lowering one argument may detach another, so these come first.
    const copiesBack = parameters.flatMap(({ type, inout, name }, index) => {
      if (!inout || !isReference(type)) return [];
      const back = `$back_${names[index]}`;
      statements.push(
        `const ${back} = ${converters.copyingBack(type, names[index], `${label}: parameter ${name}`)};`,
      );
      return `${back}(${names[index]});`;
    });

    parameters.forEach((parameter, index) => {
      const name = names[index];
      const lowered = converters.lower(
        parameter.type,
        name,
        `${label}: parameter ${parameter.name}`,
      );
      let value = lowered;
      if (parameter.default) {
        const computed = `${wasm(parameter.default)}(${operands.join(", ")})`;
        value = `${name} === undefined ? ${converters.hold(parameter.type, computed)} : ${lowered}`;
      }
      if (parameter.form !== "required")
        value = `$given <= ${index} ? ${zeroOf(parameter.type)} : ${value}`;
      if (value !== name) statements.push(`${name} = ${value};`);
      operands.push(name);
    });

    if (required < parameters.length) statements.push("$wasm.__setArgumentsLength($given);");
    const raw = `${wasm(call.export)}(${operands.join(", ")})`;
    const lifted = (): string => construct?.(raw) ?? converters.lift(result, raw);
    if (result.kind === "void") statements.push(`${raw};`, ...copiesBack);
    else if (copiesBack.length === 0) statements.push(`return ${lifted()};`);
    else statements.push(`const $result = ${lifted()};`, ...copiesBack, "return $result;");

    const list = names.map((name, index) =>
      parameters[index].form === "rest" ? `...${name}` : name,
    );
    const body = this.guarded(statements, {
      calls: [call.export, ...parameters.flatMap((parameter) => parameter.default ?? [])],
      lowers: [...(receiver && isHeld ? [receiver] : []), ...parameters.map(({ type }) => type)],
      lifts: result,
    });
    return { parameters: list.join(", "), body };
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

  /** The arguments of a call of JavaScript: their names, and their values. */
  private lifted(parameters: Parameter[]): [names: string[], values: string[]] {
    const names = parameterNames(parameters);
    const values = parameters.map(({ type, form }, index) => {
      const value = this.converters.lift(type, names[index]);
      if (form === "required") return value;
      return form === "rest" ? `...(${value} ?? [])` : `$count > ${index} ? ${value} : undefined`;
    });
    return [names, values];
  }

  /** `checked`: the function may be the user's, and so may return a promise by mistake. */
  private returned(type: ValueType, call: string, label: string, checked = true): string {
    const place = `${label}: the result`;
    const takesAnything = scalarOf(type) !== undefined && this.converters.isDirect(type, "lower");
    const value =
      checked && takesAnything
        ? this.writer.call("converters/promise-check.js", "rejectPromise", call, quote(place))
        : call;
    return this.converters.lower(type, value, place);
  }

  /**
   * Writes a function that wraps a host function in the conversions of its arguments and result.
   */
  toHost({ receiver, parameters, result }: Signature, label: string, checked: boolean): string {
    const self: Parameter[] = receiver ? [{ name: "self", type: receiver, form: "required" }] : [];
    const [names, values] = this.lifted([...self, ...parameters]);
    const body = this.returned(result, `$host(${values.join(", ")})`, label, checked);
    if (body === `$host(${names.join(", ")})`) return "($host) => $host";
    return `($host) => (${names.join(", ")}) => ${body}`;
  }

  /** The import by which the module calls any JavaScript function of one type. */
  toCallback({ signature: { receiver, parameters, result }, name }: FunctionReference): string {
    const [names, values] = this.lifted(parameters);
    const callback = `${this.converters.use("callbacks")}.find($callee)`;
    const call = receiver
      ? `${callback}.call(${[this.converters.lift(receiver, "$self"), ...values].join(", ")})`
      : `${callback}(${values.join(", ")})`;
    const list = ["$callee", "$count", ...(receiver ? ["$self"] : []), ...names];
    return `(${list.join(", ")}) => ${this.returned(result, call, `The callback ${name}`)}`;
  }
}
