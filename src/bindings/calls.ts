import type { Callable, Parameter, Signature, ValueType } from "./boundary.js";
import { type Conversions, wasm } from "./conversions.js";
import type { ModuleWriter } from "./module-writer.js";
import { block, Scope } from "./syntax.js";

/** A function's parameter list and body, for a method, an accessor or a constructor to wrap. */
export interface Rendered {
  parameters: string;
  body: string[];
}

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
  constructor(
    private readonly writer: ModuleWriter,
    private readonly conversions: Conversions,
    private readonly hasHeap: boolean,
  ) {}

  /** Whether the binary's export can be handed out as it is. */
  needsNoWrapper({ receiver, parameters, result }: Callable): boolean {
    const direct = ({ type, form }: Parameter): boolean =>
      form === "required" && this.conversions.isDirect(type, "lower");
    return !receiver && parameters.every(direct) && this.conversions.isDirect(result, "lift");
  }

  /** Whatever `statements` hold is let go of at their end, however they end. */
  guarded(statements: string[]): string[] {
    if (!this.hasHeap) return statements;
    return [
      "const $mark = $heap.top;",
      `${block("try {", statements)} ${block("finally {", ["$heap.leave($mark);"])}`,
    ];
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
      const count = `${this.writer.runtime("members.js", "countGiven")}(${optional.join(", ")})`;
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
    return { parameters: list.join(", "), body: this.guarded(statements) };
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
