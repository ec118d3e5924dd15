import type {
  Boundary,
  Field,
  FunctionReference,
  ObjectReference,
  RecordReference,
  Reference,
  Signature,
  ValueType,
} from "../../protocol/boundary.js";
import { isBigInt, isReference, type ReferenceType } from "../../protocol/value-types.js";
import { block, key, parameterNames, quote, type Scope } from "../syntax.js";
import { containedIn, traitsOf } from "../type-graph.js";
import { placed } from "./places.js";

/**
 * Whether a value is passed into the module or out of it. A record's own interface is used for
 * "both". "plain" is "in" without the other forms that are accepted too.
 */
type Direction = "in" | "plain" | "out" | "both";

/** The type parameter of a function that has a parameter of the type `$Argument`. */
const USE = "$Use";

const UNBOUND_TYPES: Record<string, string> = {
  __new: "(size: number, id: number) => number",
  __pin: "(pointer: number) => number",
  __unpin: "(pointer: number) => void",
  __collect: "() => void",
  memory: "WebAssembly.Memory",
  table: "WebAssembly.Table",
  global: "WebAssembly.Global",
  function: "(...values: number[]) => unknown",
};

/** The type of an import or export that the glue does not wrap. */
export function unboundType({ name, kind }: { name: string; kind: string }): string {
  return (
    (name.startsWith("__") ? UNBOUND_TYPES[name] : undefined) ?? UNBOUND_TYPES[kind] ?? "unknown"
  );
}

export function documented(doc: string | undefined, text: string): string {
  if (!doc) return text;
  const lines = doc.replaceAll("\0", "").replaceAll("*/", "*\\/").split("\n");
  const comment =
    lines.length === 1
      ? `/** ${lines[0]} */`
      : ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
  return `${comment}\n${text}`;
}

function listOf(element: string, readonly: boolean): string {
  return `${readonly ? "readonly " : ""}${element.includes(" ") ? `(${element})` : element}[]`;
}

function mayBeLeftOut({ type, optional }: Field): boolean {
  return optional || (isReference(type) && type.nullable);
}

export const HELPERS = {
  Allocation: block("interface Allocation<View> {", ["readonly view: View;", "dispose(): void;"]),
  $View: block("interface $View<View> {", [
    "readonly view: View;",
    "dispose(): void;",
    "[Symbol.dispose](): void;",
  ]),
  $Argument: documented(
    "A call accepts `Accepted`. A mock of the function, and `Parameters<>`, see the simpler `Plain`.",
    "type $Argument<Use extends string, Plain, Accepted> = ({ call: Accepted } & { [use: string]: Plain })[Use];",
  ),
  $Function: documented(
    "A function whose `call` and `apply` accept all that a direct call does.",
    block(
      'type $Function<Holder extends { method(...values: never): unknown }, Values extends unknown[], Result> = Holder["method"] & {',
      [
        "call(self: unknown, ...values: Values): Result;",
        "apply(self: unknown, values: readonly [...Values]): Result;",
      ],
      "};",
    ),
  ),
  $Numbers:
    "type $Numbers = Int8Array | Uint8Array | Uint8ClampedArray | Int16Array | Uint16Array | Int32Array | Uint32Array | Float32Array | Float64Array;",
  $BigInts: "type $BigInts = BigInt64Array | BigUint64Array;",
};

/** Writes TypeScript for the boundary's types, and declares the ones that need a name. */
export class DeclaredTypes {
  readonly classNames: string[];
  readonly declarations: string[] = [];
  /** The helper types that the declarations have mentioned. */
  readonly helpers = new Set<keyof typeof HELPERS>();
  private readonly names = new Map<Reference, string>();
  /** The looser types that some plain objects have on their way in. */
  private readonly inputNames = new Map<Reference, string>();

  constructor(
    private readonly boundary: Boundary,
    private readonly scope: Scope,
  ) {
    this.classNames = boundary.classes.map(({ name }) => scope.declare(name));
  }

  /** The names of the interfaces declared so far. */
  get interfaceNames(): string[] {
    return [...this.names.values(), ...this.inputNames.values()];
  }

  of(type: ValueType, direction: Direction, inout = false): string {
    switch (type.kind) {
      case "void":
        return "void";
      case "external":
        return "unknown";
      case "vector":
        return "never";
      case "scalar":
        return type.name === "bool" ? "boolean" : isBigInt(type) ? "bigint" : "number";
      case "reference":
        return this.ofReference(type, direction, inout);
    }
  }

  private ofReference(type: ReferenceType, direction: Direction, inout: boolean): string {
    const reference = this.boundary.references[type.index];
    const choices = [
      type.view && direction !== "in" && direction !== "plain"
        ? this.view(reference)
        : this.reference(reference, direction, inout),
    ];
    if (direction === "in" && reference.asObject)
      choices.push(this.of(reference.asObject, direction));
    if (type.nullable) choices.push(direction === "in" ? "null | undefined" : "null");
    return choices.join(" | ");
  }

  /** The parameter list of a function that JavaScript calls ("in") or that the module calls ("out"). */
  parameters(signature: Signature, direction: "in" | "plain" | "out"): string {
    return this.parameterList(signature, (type, inout) =>
      this.of(type, inout && direction === "plain" ? "in" : direction, inout),
    );
  }

  /**
   * The type parameters and parameters of an exported function or method. Overloads would not do,
   * because the parameter of a mock gets the union of their types.
   */
  exportedParameters(signature: Signature): string {
    const accepted = this.parameters(signature, "in");
    if (accepted === this.parameters(signature, "plain")) return accepted;
    const list = this.parameterList(signature, (type, inout) => {
      const [plain, all] = [this.of(type, "plain"), this.of(type, "in", inout)];
      return inout || plain === all ? all : `${this.helper("$Argument")}<${USE}, ${plain}, ${all}>`;
    });
    return `<${USE} extends string = "call">${list}`;
  }

  /** The type of an exported function that accepts several types for a parameter, or else undefined. */
  exportedFunction(signature: Signature, result: string): string | undefined {
    const [list, accepted] = [this.exportedParameters(signature), this.parameters(signature, "in")];
    if (list === accepted) return undefined;
    // A method's parameters are compared more loosely than a function's, which mocks rely on.
    return `${this.helper("$Function")}<{ method${list}: ${result} }, [${accepted.slice(1, -1)}], ${result}>`;
  }

  private parameterList(
    { parameters }: Signature,
    typeOf: (type: ValueType, inout: boolean) => string,
  ): string {
    const names = parameterNames(parameters);
    const list = parameters.map(({ type, form, inout = false }, index) => {
      const rest = form === "rest" && isReference(type) && this.boundary.references[type.index];
      if (rest && "element" in rest)
        return `...${names[index]}: ${listOf(typeOf(rest.element, false), false)}`;
      return `${names[index]}${form === "optional" ? "?" : ""}: ${typeOf(type, inout)}`;
    });
    return `(${list.join(", ")})`;
  }

  /** A function type's parameters and result. `direction` is that of the function itself. */
  private signature(
    { signature }: FunctionReference,
    direction: Direction,
    separator: string,
  ): string {
    const inner = direction === "in" ? "out" : "in";
    let list = this.parameters(signature, inner);
    if (signature.receiver)
      list = list.replace(
        /^\((\)?)/,
        (_, end: string) =>
          `(this: ${this.of(signature.receiver as ValueType, inner)}${end || ", "}`,
      );
    return `${list}${separator} ${this.of(signature.result, direction)}`;
  }

  private helper(name: keyof typeof HELPERS): string {
    this.helpers.add(name);
    return name;
  }

  private view(reference: Reference): string {
    return `${this.helper("$View")}<${reference.kind === "typedArray" ? reference.name : "Uint8Array"}<ArrayBuffer>>`;
  }

  private reference(reference: Reference, direction: Direction, inout: boolean): string {
    const goesIn = direction === "in" || direction === "plain";
    const list = (element: string): string => listOf(element, goesIn && !inout);
    switch (reference.kind) {
      case "string":
        return "string";
      case "date":
        return "Date";
      case "buffer":
        return direction === "in"
          ? `ArrayBufferLike | ArrayBufferView | ${this.helper("Allocation")}<ArrayBufferView>`
          : "ArrayBuffer";
      case "typedArray": {
        const { name } = reference;
        if (direction === "plain") return `${name} | ${this.helper("Allocation")}<${name}>`;
        if (direction !== "in") return direction === "out" ? `${name}<ArrayBuffer>` : name;
        const kinds = name.startsWith("Uint8") ? "Uint8Array | Uint8ClampedArray" : name;
        return `${kinds} | ${this.helper("Allocation")}<${kinds}> | ${list(name.startsWith("Big") ? "bigint" : "number")}`;
      }
      case "array":
      case "staticArray": {
        const element = this.of(reference.element, direction);
        const typed =
          direction === "in" &&
          (element === "number" ? "$Numbers" : element === "bigint" && "$BigInts");
        return typed
          ? `${list(element)} | ${this.helper(typed)} | ${this.helper("Allocation")}<${typed}>`
          : list(element);
      }
      case "function":
        if (direction !== "out")
          return `(${this.signature(reference, goesIn ? "in" : direction, " =>")})`;
        return this.named(this.names, reference, "FunctionHandle", (local) =>
          documented(
            `A \`${reference.name}\` of the module's.`,
            block(`interface ${local} {`, [
              `${this.signature(reference, direction, ":")};`,
              "[Symbol.dispose](): void;",
            ]),
          ),
        );
      case "map":
      case "set": {
        const parts = [reference.types.key, reference.types.value].flatMap((part) =>
          part ? this.of(part, direction) : [],
        );
        return `${goesIn ? "Readonly" : ""}${reference.kind === "map" ? "Map" : "Set"}<${parts.join(", ")}>`;
      }
      case "record":
        return this.record(reference, direction);
      case "object": {
        if (reference.class !== undefined) return this.classNames[reference.class];
        // An interface or a base class that is not exported also accepts the exported classes that
        // implement or extend it.
        const assignable = this.classNames.filter((_, index) =>
          reference.ids.includes(this.boundary.classes[index].id),
        );
        return [this.handle(reference), ...assignable].join(" | ");
      }
    }
  }

  /**
   * Whether a record needs a separate input type, because some field accepts more types than it
   * returns.
   */
  private acceptsMoreAsInput(record: RecordReference): boolean {
    const contained = [...containedIn(this.boundary, record)];
    const acceptsMore = (part: Reference): boolean =>
      part.asObject !== undefined || Boolean(traitsOf(part).acceptsOtherTypes);
    const hasOptional = (part: Reference): boolean =>
      part.kind === "record" && part.fields.some(mayBeLeftOut);
    return contained.some(acceptsMore) || [record, ...contained].some(hasOptional);
  }

  private record(reference: RecordReference, direction: Direction): string {
    const fields = (fieldDirection: Direction): string[] =>
      reference.fields.map((field) => {
        const { name, doc, type } = field;
        const optional = fieldDirection === "in" && mayBeLeftOut(field) ? "?" : "";
        // An object that leaves out a field such as `valueOf` still inherits a method of that name.
        const inherited =
          optional && name in Object.prototype ? ` | globalThis.Object[${quote(name)}]` : "";
        return documented(
          doc,
          `${placed(field, key(name))}${optional}: ${this.of(type, fieldDirection)}${inherited};`,
        );
      });
    const name = this.named(this.names, reference, reference.name, (local) =>
      documented(reference.doc, block(`interface ${placed(reference, local)} {`, fields("both"))),
    );
    if (direction !== "in" || !this.acceptsMoreAsInput(reference)) return name;
    return this.named(this.inputNames, reference, `${name}Input`, (local) =>
      documented(
        `What the module takes as a \`${name}\`.`,
        block(`interface ${placed(reference, local)} {`, fields("in")),
      ),
    );
  }

  /**
   * Declares a handle's interface. It extends every type that it can be passed as, and has a unique
   * property.
   */
  private handle(reference: ObjectReference): string {
    const { references } = this.boundary;
    const wanted = reference.name;
    const isSubclassHandle = references.some(
      ({ asObject }) =>
        asObject && isReference(asObject) && references[asObject.index] === reference,
    );
    return this.named(
      this.names,
      reference,
      isSubclassHandle ? `${wanted}Handle` : wanted,
      (local) => {
        const bases = reference.bases
          .map((index) => references[index] as ObjectReference)
          .filter(
            (base) =>
              base.class === undefined && !base.bases.includes(references.indexOf(reference)),
          )
          .map((base) => this.handle(base));
        if (reference.baseClass !== undefined) bases.unshift(this.classNames[reference.baseClass]);
        const head = `interface ${local}${bases.length > 0 ? ` extends ${bases.join(", ")}` : ""} {`;
        return documented(
          `An opaque handle on a \`${reference.name}\` in the module's memory.`,
          block(head, [`readonly __is${local}: true;`, "[Symbol.dispose](): void;"]),
        );
      },
    );
  }

  private named(
    names: Map<Reference, string>,
    reference: Reference,
    wanted: string,
    declare: (local: string) => string,
  ): string {
    const known = names.get(reference);
    if (known) return known;
    const local = this.scope.declare(wanted);
    names.set(reference, local);
    const text = declare(local);
    this.declarations.push(text);
    return local;
  }
}
