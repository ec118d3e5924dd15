import type { Boundary, Reference, ValueType } from "../protocol/boundary.js";

function partsOf(reference: Reference): (ValueType | undefined)[] {
  switch (reference.kind) {
    case "array":
    case "staticArray":
      return [reference.element];
    case "map":
    case "set":
      return [reference.types.key, reference.types.value];
    case "record":
      return [...reference.fields, ...reference.subclasses].map(({ type }) => type);
    default:
      return [];
  }
}

/** Every reference type that a value of `outer` can contain, at any depth. */
export function containedIn({ references }: Boundary, outer: Reference): Set<Reference> {
  const found = new Set<Reference>();
  const queue = [outer];
  for (const reference of queue) {
    for (const part of partsOf(reference)) {
      if (part?.kind !== "reference" || found.has(references[part.index])) continue;
      found.add(references[part.index]);
      queue.push(references[part.index]);
    }
  }
  return found;
}

export function isUnmanaged(reference: Reference): boolean {
  if (reference.kind === "record") return reference.id === undefined;
  return reference.kind === "object" && reference.unmanaged !== undefined;
}

function isView(type: ValueType): boolean {
  return type.kind === "reference" && Boolean(type.view);
}

/** Whether reading a value of this type allocates, so that it must be held while it is read. */
export function allocatesWhenRead(boundary: Boundary, type: ValueType): boolean {
  if (type.kind !== "reference") return false;
  const reference = boundary.references[type.index];
  const contained = [...containedIn(boundary, reference)];
  const allocates = (part: Reference): boolean =>
    part.kind === "map" ||
    part.kind === "set" ||
    (part.kind === "record" && part.fields.some((field) => isView(field.type)));
  return (
    [reference, ...contained].some(allocates) || contained.some(({ kind }) => kind === "object")
  );
}

/** Whether a value of this type is an object in JavaScript, and is copied when it crosses. */
function isCopied(reference: Reference): boolean {
  // Two fields that held one unmanaged copy would have the module free it twice.
  return !["string", "object", "function"].includes(reference.kind) && !isUnmanaged(reference);
}

/**
 * Within a value of type `outer` that contains records: the copied types of which one object can
 * occur more than once.
 */
export function repeatedIn(boundary: Boundary, outer: Reference): Set<Reference> {
  const { references } = boundary;
  const all = [outer, ...containedIn(boundary, outer)];
  if (!all.some(({ kind }) => kind === "record")) return new Set();
  const [met, repeated] = [new Set([outer]), new Set<Reference>()];
  for (const container of new Set(all)) {
    for (const type of partsOf(container)) {
      if (type?.kind !== "reference") continue;
      const part = references[type.index];
      if (container.kind !== "record" || met.has(part)) {
        for (const below of [part, ...containedIn(boundary, part)]) repeated.add(below);
      }
      met.add(part);
    }
  }
  return new Set([...repeated].filter(isCopied));
}

export function isFunction({ references }: Boundary, type: ValueType): boolean {
  return type.kind === "reference" && references[type.index].kind === "function";
}
