import type { Boundary, Callable, Parameter, Signature, ValueType } from "../protocol/boundary.js";
import { type Conversions, wasm } from "./conversions.js";
import type { ModuleWriter } from "./module-writer.js";
import { block, Scope } from "./syntax.js";
import { allocatesWhenRead } from "./type-graph.js";

/** A function's parameter list and body, for a method, an accessor or a constructor to wrap. */
export interface Rendered {
  parameters: string;
  body: string[];
}

/** The exports that some statements call, and the types that they convert. */
interface Crossing {
  calls?: string[];
  lowers?: ValueType[];
  lifts?: ValueType;
}

/** Wrapping these would cost every module that has them, and they are for those who know the risks. */
const RUNTIME_EXPORTS = ["__new", "__pin", "__unpin", "__collect"];

export function parameterNames(parameters: Parameter[]): string[] {
  const scope = new Scope();
  return parameters.map(({ name }) => scope.declare(name));
}

function zeroOf(type: ValueType): string {
  if (type.kind === "external") return "null";
  return type.kind === "scalar" && /^[iu]64$/.test(type.name) ? "0n" : "0";
}

/** Writes the functions that convert arguments and results, in both directions. */
export class Calls {
  private readonly unwinding: Set<string>;

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly conversions: Conversions,
  ) {
    this.unwinding = new Set(boundary.unwinding);
  }

  /** Whether the binary's export can be handed out as it is. */
  needsNoWrapper({ receiver, parameters, result, narrows, export: name }: Callable): boolean {
    const direct = ({ type, form }: Parameter): boolean =>
      form === "required" && this.conversions.isDirect(type, "lower");
    return (
      !receiver &&
      !this.unwinding.has(name) &&
      parameters.every(direct) &&
      this.conversions.isDirect(result, "lift", narrows)
    );
  }

  /** Whatever `statements` hold is let go of at their end, and what they throw leaves no frames. */
  guarded(statements: string[], { calls = [], lowers = [], lifts }: Crossing): string[] {
    const { boundary, conversions } = this;
    const holds =
      lowers.some(({ kind }) => kind === "reference") ||
      (lifts !== undefined && allocatesWhenRead(boundary, lifts));
    const allocates =
      holds || (lifts?.kind === "reference" && boundary.references[lifts.index].kind === "object");
    const unwinds = allocates
      ? this.unwinding.size > 0
      : calls.some((name) => this.unwinding.has(name));
    if (!holds && !unwinds) return statements;
    const { heap } = conversions;
    const clauses = [
      block("try {", statements),
      ...(unwinds ? [block("catch ($error) {", [`throw ${heap}.recover($error);`])] : []),
      ...(holds ? [block("finally {", [`${heap}.release($mark);`])] : []),
    ];
    return [...(holds ? [`const $mark = ${heap}.top;`] : []), clauses.join(" ")];
  }

  /** An export that has no description, such as the start function. */
  undescribed(name: string): string {
    if (!this.unwinding.has(name) || RUNTIME_EXPORTS.includes(name)) return wasm(name);
    const body = this.guarded([`return ${wasm(name)}(...values);`], { calls: [name] });
    return block("(...values) => {", body);
  }

  /** A call into the module. `construct` makes the new object of a constructor's result. */
  toModule(call: Callable, label: string, construct?: (pointer: string) => string): Rendered {
    const { conversions } = this;
    const { receiver, parameters, result } = call;
    const names = parameterNames(parameters);
    const statements: string[] = [];
    const operands: string[] = [];

    if (construct) {
      operands.push("0");
    } else if (receiver) {
      statements.push(`const $self = ${conversions.lower(receiver, "this", `${label}: this`)};`);
      operands.push("$self");
    }

    const required = parameters.filter(({ form }) => form === "required").length;
    if (required < parameters.length) {
      const optional = parameters.slice(required).map(({ form }, index) => {
        const name = names[required + index];
        return form === "rest" ? `${name}.length > 0 ? ${name} : undefined` : name;
      });
      const count = `${this.writer.runtime("values/members.js", "countGiven")}(${optional.join(", ")})`;
      statements.push(`const $given = ${required > 0 ? `${required} + ` : ""}${count};`);
    }

    parameters.forEach((parameter, index) => {
      const name = names[index];
      const lowered = conversions.lower(
        parameter.type,
        name,
        `${label}: parameter ${parameter.name}`,
      );
      let value = lowered;
      if (parameter.default) {
        const computed = `${wasm(parameter.default)}(${operands.join(", ")})`;
        value = `${name} === undefined ? ${conversions.hold(parameter.type, computed)} : ${lowered}`;
      }
      if (parameter.form !== "required")
        value = `$given <= ${index} ? ${zeroOf(parameter.type)} : ${value}`;
      if (value !== name) statements.push(`${name} = ${value};`);
      operands.push(name);
    });

    if (required < parameters.length) statements.push("$wasm.__setArgumentsLength($given);");
    const raw = `${wasm(call.export)}(${operands.join(", ")})`;
    statements.push(
      result.kind === "void"
        ? `${raw};`
        : `return ${construct?.(raw) ?? conversions.lift(result, raw)};`,
    );
    const list = names.map((name, index) =>
      parameters[index].form === "rest" ? `...${name}` : name,
    );
    const body = this.guarded(statements, {
      calls: [call.export, ...parameters.flatMap((parameter) => parameter.default ?? [])],
      lowers: [
        ...(receiver && !construct ? [receiver] : []),
        ...parameters.map(({ type }) => type),
      ],
      lifts: result,
    });
    return { parameters: list.join(", "), body };
  }

  /** A function from the caller's host function to the one that the module imports. */
  toHost({ receiver, parameters, result }: Signature, label: string): string {
    const all: Parameter[] = receiver
      ? [{ name: "self", type: receiver, form: "required" }, ...parameters]
      : parameters;
    const names = parameterNames(all);
    const values = all.map(
      ({ type, form }, index) =>
        (form === "rest" ? "..." : "") + this.conversions.lift(type, names[index]),
    );
    const call = `$host(${values.join(", ")})`;
    const body = this.conversions.lower(result, call, `${label}: the result`);
    if (body === `$host(${names.join(", ")})`) return "($host) => $host";
    return `($host) => (${names.join(", ")}) => ${body}`;
  }
}
