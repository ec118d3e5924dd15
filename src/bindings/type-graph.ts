import type { Boundary, Member, Reference, ValueType } from "../protocol/boundary.js";
import { isReference } from "../protocol/value-types.js";

interface Traits {
  /** JavaScript gets a new object with the same contents. */
  isCopied?: boolean;
  /** Its contents are bytes, which JavaScript can view in place. */
  isBytes?: boolean;
  /** Its contents are read by calling methods that allocate. */
  allocatesWhenRead?: boolean;
  /** More types of JavaScript can be passed in than the one that is returned. */
  acceptsOtherTypes?: boolean;
  /** Its definition can refer to itself. */
  canBeRecursive?: boolean;
}

const TRAITS: Record<Reference["kind"], Traits> = {
  string: {},
  date: { isCopied: true },
  buffer: { isCopied: true, isBytes: true, acceptsOtherTypes: true },
  typedArray: { isCopied: true, isBytes: true, acceptsOtherTypes: true },
  array: { isCopied: true, acceptsOtherTypes: true },
  staticArray: { isCopied: true, acceptsOtherTypes: true },
  map: { isCopied: true, allocatesWhenRead: true, acceptsOtherTypes: true },
  set: { isCopied: true, allocatesWhenRead: true, acceptsOtherTypes: true },
  record: { isCopied: true, canBeRecursive: true },
  function: { acceptsOtherTypes: true, canBeRecursive: true },
  object: {},
};

export function traitsOf({ kind }: Reference): Traits {
  return TRAITS[kind];
}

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
    case "string":
    case "buffer":
    case "typedArray":
    case "date":
    case "function":
    case "object":
      return [];
  }
}

/** Every reference type that a value of `outer` can contain, at any depth. */
export function containedIn({ references }: Boundary, outer: Reference): Set<Reference> {
  const found = new Set<Reference>();
  const queue = [outer];
  for (const reference of queue) {
    for (const part of partsOf(reference)) {
      if (!part || !isReference(part) || found.has(references[part.index])) continue;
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

export function isView(type: ValueType): boolean {
  return isReference(type) && Boolean(type.view);
}

export function hasViewField(reference: Reference): boolean {
  return reference.kind === "record" && reference.fields.some(({ type }) => isView(type));
}

/** Whether a value can have a record inside that refers to itself. */
export function canBeCyclic(boundary: Boundary, type: ValueType): boolean {
  return referencesIn(boundary, type).some((part) => containedIn(boundary, part).has(part));
}

/** A value's own type, if that is a reference, and every reference type that it can contain. */
export function referencesIn(boundary: Boundary, type: ValueType): Reference[] {
  if (!isReference(type)) return [];
  const reference = boundary.references[type.index];
  return [reference, ...containedIn(boundary, reference)];
}

/** The exports, and the members of every namespace and class. */
export function allMembers({ exports, classes }: Boundary): Member[] {
  const withChildren = (member: Member): Member[] => [
    member,
    ...member.members.flatMap(withChildren),
  ];
  const inClasses = classes.flatMap(({ members, statics }) => [...members, ...statics]);
  return [...exports, ...inClasses].flatMap(withChildren);
}

/** Whether reading a value of this type allocates, so that it must be held while it is read. */
export function allocatesWhenRead(boundary: Boundary, type: ValueType): boolean {
  if (!isReference(type)) return false;
  const reference = boundary.references[type.index];
  const contained = [...containedIn(boundary, reference)];
  const allocates = (part: Reference): boolean =>
    traitsOf(part).allocatesWhenRead || hasViewField(part);
  return (
    [reference, ...contained].some(allocates) || contained.some(({ kind }) => kind === "object")
  );
}

/** Whether a value of this type is an object in JavaScript, and is copied when it crosses. */
function isCopied(reference: Reference): boolean {
  // Two fields that held one unmanaged copy would have the module free it twice.
  return Boolean(traitsOf(reference).isCopied) && !isUnmanaged(reference);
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
      if (!type || !isReference(type)) continue;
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
  return isReference(type) && references[type.index].kind === "function";
}
