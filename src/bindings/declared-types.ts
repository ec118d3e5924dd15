import type {
  Boundary,
  ObjectReference,
  RecordReference,
  Reference,
  Signature,
  ValueType,
} from "../protocol/boundary.js";
import { parameterNames } from "./calls.js";
import { block, key, type Scope } from "./syntax.js";
import { containedIn } from "./type-graph.js";

/** Which way a value goes, seen from the module. The fields of a plain object's type go both. */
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

function isNullable(type: ValueType): boolean {
  return type.kind === "reference" && type.nullable;
}

/** Writes TypeScript for the boundary's types, and declares the ones that need a name. */
export class DeclaredTypes {
  readonly classNames: string[];
  readonly declarations: string[] = [];
  usesAllocation = false;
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

  of(type: ValueType, way: Way): string {
    if (type.kind === "void") return "void";
    if (type.kind === "external") return "unknown";
    if (type.kind === "scalar")
      return type.name === "bool" ? "boolean" : /^[iu]64$/.test(type.name) ? "bigint" : "number";
    const reference = this.boundary.references[type.index];
    const choices = [this.reference(reference, way)];
    if (way === "in" && reference.asObject) choices.push(this.of(reference.asObject, way));
    if (type.nullable) choices.push(way === "in" ? "null | undefined" : "null");
    return choices.join(" | ");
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
        return this.record(reference, way);
      case "object": {
        if (reference.class !== undefined) return this.classNames[reference.class];
        // An interface or a hidden base class also takes the exported classes that fit it.
        const fitting = this.classNames.filter((_, index) =>
          reference.ids.includes(this.boundary.classes[index].id),
        );
        return [this.handle(reference), ...fitting].join(" | ");
      }
    }
  }

  /** Whether some field, at any depth, takes more on its way in than it gives on its way out. */
  private takesMore(record: RecordReference): boolean {
    const contained = [...containedIn(this.boundary, record)];
    const looser = (part: Reference): boolean =>
      part.asObject !== undefined || !["string", "record", "object"].includes(part.kind);
    const hasNullable = (part: Reference): boolean =>
      part.kind === "record" && part.fields.some(({ type }) => isNullable(type));
    return contained.some(looser) || [record, ...contained].some(hasNullable);
  }

  private record(reference: RecordReference, way: Way): string {
    const fields = (fieldWay: Way): string[] =>
      reference.fields.map(({ name, doc, type }) => {
        const optional = fieldWay === "in" && isNullable(type) ? "?" : "";
        return documented(doc, `${key(name)}${optional}: ${this.of(type, fieldWay)};`);
      });
    const name = this.named(this.names, reference, reference.name, (local) =>
      documented(reference.doc, block(`interface ${local} {`, fields("both"))),
    );
    if (way !== "in" || !this.takesMore(reference)) return name;
    return this.named(this.inputNames, reference, `${name}Input`, (local) =>
      documented(
        `What the module takes as a \`${name}\`.`,
        block(`interface ${local} {`, fields("in")),
      ),
    );
  }

  /** A handle extends all that it can be passed as, and has a mark that nothing else has. */
  private handle(reference: ObjectReference): string {
    const { references } = this.boundary;
    const wanted = reference.callable ? "FunctionHandle" : reference.name;
    const isStandIn = references.some(
      ({ asObject }) => asObject?.kind === "reference" && references[asObject.index] === reference,
    );
    return this.named(this.names, reference, isStandIn ? `${wanted}Handle` : wanted, (local) => {
      const bases = reference.bases
        .map((index) => references[index] as ObjectReference)
        .filter(
          (base) => base.class === undefined && !base.bases.includes(references.indexOf(reference)),
        )
        .map((base) => this.handle(base));
      if (reference.baseClass !== undefined) bases.unshift(this.classNames[reference.baseClass]);
      const head = `interface ${local}${bases.length > 0 ? ` extends ${bases.join(", ")}` : ""} {`;
      return documented(
        `An opaque handle on a \`${reference.name}\` in the module's memory.`,
        block(head, [`readonly __is${local}: true;`, "[Symbol.dispose](): void;"]),
      );
    });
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
