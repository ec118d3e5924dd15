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

/** Whether reading a value of this type allocates, so that it must be held while it is read. */
export function allocatesWhenRead(boundary: Boundary, type: ValueType): boolean {
  if (type.kind !== "reference") return false;
  const reference = boundary.references[type.index];
  if (reference.kind === "map" || reference.kind === "set") return true;
  return [...containedIn(boundary, reference)].some(({ kind }) =>
    ["map", "set", "object"].includes(kind),
  );
}
