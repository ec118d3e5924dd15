import type { Boundary, Callable, Parameter, ValueType } from "../../protocol/boundary.js";
import { isBigInt, isReference, scalarOf } from "../../protocol/value-types.js";
import { parameterNames, quote, wasm } from "../syntax.js";
import { containedIn } from "../type-graph.js";
import type { Converters } from "./converters.js";
import type { ModuleWriter } from "./module-writer.js";
import { COPY_BACK } from "./tracked-types.js";

/** What is passed for an omitted argument. */
export function zeroOf(type: ValueType): string {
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

/** Writes the statements that convert the arguments of one call, and that copy changes back. */
export class Arguments {
  readonly names: string[];
  private readonly parameters: Parameter[];
  private readonly inOut: Parameter[];
  /** The variables that hold the converters which `locateViews` has returned. */
  private readonly located = new Map<Parameter, string>();

  /** `watched`: the parameters that get a warning if the function changes their copies. */
  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly converters: Converters,
    call: Callable,
    private readonly label: string,
    private readonly watched: Parameter[],
  ) {
    this.parameters = call.parameters;
    this.names = parameterNames(call.parameters);
    this.inOut = call.parameters.filter(({ inout }) => inout);
  }

  /** The statements before the call's `try`. */
  setUp(): string[] {
    const create = (variable: string, file: string, Class: string): string =>
      `const ${variable} = new ${this.writer.call(file, Class, this.converters.use("heap"))};`;
    return [
      ...(this.inOut.length > 0 ? [create("$inOut", "inout/inout-call.js", "InOutCall")] : []),
      ...(this.watched.length > 0
        ? [create("$unmarked", "inout/lost-changes.js", "UnmarkedCopies")]
        : []),
    ];
  }

  /** The statements of its `finally`. */
  tearDown(): string[] {
    return [
      ...(this.inOut.length > 0 ? ["$inOut.release();"] : []),
      ...(this.watched.length > 0 ? ["$unmarked.release();"] : []),
    ];
  }

  /** Locates the views that could go stale before their turn. Holding the receiver can allocate. */
  locateViews(holdsReceiver: boolean): string[] {
    const { converters, parameters, names } = this;
    return parameters.flatMap((parameter, index) => {
      const { type, inout } = parameter;
      if (!converters.views.canHaveViews(type)) return [];
      const finder = converters.views.of(type);
      const mayAllocate = (earlier: Parameter): boolean =>
        isReference(earlier.type) || earlier.default !== undefined;
      if (!finder && !inout && !holdsReceiver && !parameters.slice(0, index).some(mayAllocate))
        return [];
      const variable = `$located_${names[index]}`;
      const values = [converters.use("heap"), this.converterOf(parameter), names[index], finder];
      this.located.set(parameter, variable);
      return `const ${variable} = ${this.writer.call("memory/views.js", "locateViews", ...values)};`;
    });
  }

  /** Replaces each argument with its WebAssembly value. `leading` is passed before them. */
  lower(leading: string[]): string[] {
    const { converters, parameters, names, writer } = this;
    const statements: string[] = [];
    const required = parameters.filter(({ form }) => form === "required").length;
    if (required < parameters.length) {
      const optional = parameters.slice(required).map(({ form }, index) => {
        const name = names[required + index];
        return form === "rest" ? `${name}.length > 0 ? ${name} : undefined` : name;
      });
      const count = writer.call("objects/members.js", "countGiven", ...optional);
      statements.push(`const $given = ${required > 0 ? `${required} + ` : ""}${count};`);
    }

    parameters.forEach((parameter, index) => {
      const name = names[index];
      let value = this.lowered(parameter, name);
      if (parameter.default) {
        const operands = [...leading, ...names.slice(0, index)];
        const computed = `${wasm(parameter.default)}(${operands.join(", ")})`;
        value = `${name} === undefined ? ${converters.hold(parameter.type, computed)} : ${value}`;
      }
      if (parameter.form !== "required")
        value = `$given <= ${index} ? ${zeroOf(parameter.type)} : ${value}`;
      if (value !== name) statements.push(`${name} = ${value};`);
    });

    if (this.canOverlap())
      statements.push(`${writer.call("inout/overlap.js", "watchOverlap", "$inOut")};`);
    if (this.watched.length > 0) statements.push(this.watch("snapshot"));
    return statements;
  }

  /** For a call that runs later: converts the numbers that WebAssembly would convert at the call. */
  lowerNumbers(): string[] {
    return this.parameters.flatMap(({ type }, index) =>
      scalarOf(type) && this.converters.isDirect(type, "lower")
        ? `${this.names[index]} = +${this.names[index]};`
        : [],
    );
  }

  /** The statements just before the call. */
  beforeCall(): string[] {
    return this.parameters.some(({ form }) => form !== "required")
      ? ["$wasm.__setArgumentsLength($given);"]
      : [];
  }

  /** The statements after a call that has returned. */
  afterCall(): string[] {
    return [
      ...(this.inOut.length > 0 ? ["$inOut.copyBack();"] : []),
      ...(this.watched.length > 0 ? [this.watch("warnIfChanged")] : []),
    ];
  }

  private watch(method: string): string {
    return `$unmarked.${method}(${this.converters.use("warned")}, ${quote(this.label)});`;
  }

  /** Whether there can be more than one `@js.inout` copy. */
  private canOverlap(): boolean {
    const { boundary, inOut } = this;
    const hasCopiedParts = ({ type }: Parameter): boolean =>
      isReference(type) &&
      [...containedIn(boundary, boundary.references[type.index])].some(
        ({ kind }) => COPY_BACK[kind],
      );
    const withViews = inOut.filter(({ type }) => this.converters.views.canHaveViews(type));
    return withViews.length > 1 || withViews.some(hasCopiedParts);
  }

  private trackerOf(parameter: Parameter): string | undefined {
    if (parameter.inout) return "$inOut";
    return this.watched.includes(parameter) ? "$unmarked" : undefined;
  }

  private converterOf(parameter: Parameter): string {
    return this.converters.whole(parameter.type, this.trackerOf(parameter) !== undefined);
  }

  private lowered(parameter: Parameter, name: string): string {
    if (this.converters.isDirect(parameter.type, "lower")) return name;
    const tracker = this.trackerOf(parameter);
    const lower = tracker
      ? `${tracker}.lowerArgument`
      : this.writer.runtime("converters/mismatch.js", "lower");
    const converter = this.located.get(parameter) ?? this.converterOf(parameter);
    return `${lower}(${converter}, ${name}, ${quote(`${this.label}: parameter ${parameter.name}`)})`;
  }
}
