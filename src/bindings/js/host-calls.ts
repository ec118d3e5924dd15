import type {
  FunctionReference,
  Parameter,
  Signature,
  ValueType,
} from "../../protocol/boundary.js";
import { scalarOf } from "../../protocol/value-types.js";
import { parameterNames, quote } from "../syntax.js";
import { zeroOf } from "./arguments.js";
import type { Converters } from "./converters.js";
import type { ModuleWriter } from "./module-writer.js";
import { waitingImport } from "./waiting.js";

/** Writes the functions through which the module calls JavaScript. */
export class HostCalls {
  constructor(
    private readonly writer: ModuleWriter,
    private readonly converters: Converters,
  ) {}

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
  toHost(
    { receiver, parameters, result, isPromise }: Signature,
    label: string,
    checked: boolean,
  ): string {
    const self: Parameter[] = receiver ? [{ name: "self", type: receiver, form: "required" }] : [];
    const [names, values] = this.lifted([...self, ...parameters]);
    const call = `$host(${values.join(", ")})`;
    if (isPromise) {
      const lowered = this.returned(result, "$result", label, false);
      return waitingImport(label, `(${names.join(", ")}) => ${call}`, lowered, zeroOf(result));
    }
    const body = this.returned(result, call, label, checked);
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
