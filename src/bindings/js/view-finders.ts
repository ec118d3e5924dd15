// Writes the `FindViews` functions of `runtime/memory/views.ts`.
import type { Boundary, Reference, ValueType } from "../../protocol/boundary.js";
import { isReference } from "../../protocol/value-types.js";
import { access, block } from "../syntax.js";
import { referencesIn, traitsOf } from "../type-graph.js";
import type { ModuleWriter } from "./module-writer.js";

/** Whether a typed array or a buffer is accepted as a value of this type. */
function acceptsView(reference: Reference): boolean {
  const isNumbers = "element" in reference && !isReference(reference.element);
  return isNumbers || Boolean(traitsOf(reference).isBytes);
}

export class ViewFinders {
  private readonly names = new Map<Reference, string>();

  constructor(
    private readonly boundary: Boundary,
    private readonly writer: ModuleWriter,
    private readonly nameHintFor: (type: ValueType) => string,
  ) {}

  /** Whether a value can be a view, or have one inside. */
  canHaveViews(type: ValueType): boolean {
    return referencesIn(this.boundary, type).some(acceptsView);
  }

  /** Returns the name of the type's function, or undefined if a value has no views inside. */
  of(type: ValueType): string | undefined {
    if (!isReference(type) || !this.canHaveViews(type)) return undefined;
    const reference = this.boundary.references[type.index];
    if (acceptsView(reference)) return undefined;
    const known = this.names.get(reference);
    if (known) return known;
    const name = this.writer.scope.declareOwn(`findViewsIn_${this.nameHintFor(type)}`);
    this.names.set(reference, name);
    this.writer.add(block(`const ${name} = ($value, $visit) => {`, this.body(reference), "};"));
    return name;
  }

  private body(reference: Reference): string[] {
    const visit = (value: string, type: ValueType | undefined): string[] =>
      type && this.canHaveViews(type)
        ? [`$visit(${[value, this.of(type) ?? []].flat().join(", ")});`]
        : [];
    const visitEach = (method: "keys" | "values", type: ValueType | undefined): string[] =>
      visit("$part", type).map((statement) => {
        const parts = this.writer.call("memory/views.js", "elementsOf", "$value", `"${method}"`);
        return `for (const $part of ${parts}) ${statement}`;
      });
    if ("element" in reference) return visitEach("values", reference.element);
    if ("types" in reference)
      return [
        ...visitEach("keys", reference.types.key),
        ...visitEach("values", reference.types.value),
      ];
    return "fields" in reference
      ? reference.fields.flatMap(({ name, type }) => visit(access("$value", name), type))
      : [];
  }
}
