import type { Boundary, Reference, Signature, ValueType } from "./boundary.js";
import { parameterNames } from "./calls.js";
import { block, key, quote, type Scope } from "./syntax.js";

/** Which way a value goes, seen from the module. A field goes both. */
type Way = "in" | "out" | "both";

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

/** The type of an import or export that the glue hands on as it is. */
export function unboundType({ name, kind }: { name: string; kind: string }): string {
  return (
    (name.startsWith("__") ? UNBOUND_TYPES[name] : undefined) ?? UNBOUND_TYPES[kind] ?? "unknown"
  );
}

export function documented(doc: string | undefined, text: string): string {
  if (!doc) return text;
  const lines = doc.replaceAll("*/", "*\\/").split("\n");
  const comment =
    lines.length === 1
      ? `/** ${lines[0]} */`
      : ["/**", ...lines.map((line) => ` * ${line}`.trimEnd()), " */"].join("\n");
  return `${comment}\n${text}`;
}

/** Writes TypeScript for the boundary's types, and declares the ones that need a name. */
export class DeclaredTypes {
  readonly classNames: string[];
  readonly declarations: string[] = [];
  usesAllocation = false;
  private readonly names = new Map<Reference, string>();

  constructor(
    private readonly boundary: Boundary,
    private readonly scope: Scope,
  ) {
    this.classNames = boundary.classes.map(({ name }) => scope.declare(name));
  }

  /** The names of the interfaces declared so far. */
  get interfaceNames(): string[] {
    return [...this.names.values()];
  }

  of(type: ValueType, way: Way): string {
    if (type.kind === "void") return "void";
    if (type.kind === "external") return "unknown";
    if (type.kind === "scalar")
      return type.name === "bool" ? "boolean" : /^[iu]64$/.test(type.name) ? "bigint" : "number";
    const text = this.reference(this.boundary.references[type.index], way);
    return type.nullable ? `${text} | null` : text;
  }

  /** The parameter list of a function that JavaScript calls ("in") or that the module calls ("out"). */
  parameters({ parameters }: Signature, way: "in" | "out"): string {
    const names = parameterNames(parameters);
    const list = parameters.map(
      ({ type, form }, index) =>
        `${form === "rest" ? "..." : ""}${names[index]}${form === "optional" ? "?" : ""}: ${this.of(type, way)}`,
    );
    return `(${list.join(", ")})`;
  }

  private reference(reference: Reference, way: Way): string {
    switch (reference.kind) {
      case "string":
        return "string";
      case "buffer":
        return "ArrayBuffer";
      case "typedArray":
        if (way !== "in") return way === "out" ? `${reference.name}<ArrayBuffer>` : reference.name;
        this.usesAllocation = true;
        return `${reference.name} | Allocation<${reference.name}>`;
      case "array":
      case "staticArray": {
        const element = this.of(reference.element, way);
        return `${way === "in" ? "readonly " : ""}${element.includes(" ") ? `(${element})` : element}[]`;
      }
      case "map":
      case "set": {
        const parts = [reference.types.key, reference.types.value].flatMap((part) =>
          part ? this.of(part, way) : [],
        );
        return `${way === "in" ? "Readonly" : ""}${reference.kind === "map" ? "Map" : "Set"}<${parts.join(", ")}>`;
      }
      case "record":
        return this.named(reference, reference.doc, () =>
          reference.fields.map(({ name, doc, type }) =>
            documented(doc, `${key(name)}: ${this.of(type, "both")};`),
          ),
        );
      case "object": {
        if (reference.class !== undefined) return this.classNames[reference.class];
        // An interface or a hidden base class also takes the exported classes that fit it.
        const fitting = this.classNames.filter((_, index) =>
          reference.ids.includes(this.boundary.classes[index].id),
        );
        const handle = this.named(
          reference,
          `An opaque handle on a \`${reference.name}\` in the module's memory.`,
          () => [`readonly __handle: ${quote(reference.name)};`, "[Symbol.dispose](): void;"],
        );
        return [handle, ...fitting].join(" | ");
      }
    }
  }

  private named(
    reference: Reference & { name: string },
    doc: string | undefined,
    body: () => string[],
  ): string {
    const known = this.names.get(reference);
    if (known) return known;
    const name = this.scope.declare("callable" in reference ? "FunctionHandle" : reference.name);
    this.names.set(reference, name);
    const lines = body();
    this.declarations.push(documented(doc, block(`interface ${name} {`, lines)));
    return name;
  }
}
