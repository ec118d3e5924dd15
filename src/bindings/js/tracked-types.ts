// Decides which copies the glue tracks during a call: those of `@js.inout` parameters, and in
// development those whose changes would be lost. See `runtime/inout/`.
import type { Boundary, Callable, Parameter, Reference } from "../../protocol/boundary.js";
import { isReference } from "../../protocol/value-types.js";
import {
  allMembers,
  containedIn,
  hasViewField,
  isUnmanaged,
  referencesIn,
  traitsOf,
} from "../type-graph.js";

/** The function of `runtime/inout/copy-back.ts` for each kind that is copied. */
export const COPY_BACK: Record<Reference["kind"], string | undefined> = {
  buffer: "copyBytesBack",
  typedArray: "copyBytesBack",
  array: "copyElementsBack",
  staticArray: "copyElementsBack",
  record: "copyFieldsBack",
  map: "copyEntriesBack",
  set: "copyEntriesBack",
  date: "copyTimeBack",
  string: undefined,
  function: undefined,
  object: undefined,
};

/** Whether a copy can be read back at any time, with no export for that and with no effect. */
function isSafeToRead(reference: Reference): boolean {
  return !(
    reference.kind === "function" ||
    reference.asObject ||
    traitsOf(reference).allocatesWhenRead ||
    hasViewField(reference) ||
    (reference.kind === "record" && isUnmanaged(reference))
  );
}

/** The unmarked buffers and arrays of a function with no result. */
export function watchedParameters(
  boundary: Boundary,
  { parameters, result }: Callable,
): Parameter[] {
  if (result.kind !== "void") return [];
  return parameters.filter(({ type, form, inout }) => {
    if (inout || form === "rest" || !isReference(type)) return false;
    const reference = boundary.references[type.index];
    return (
      (traitsOf(reference).isBytes || "element" in reference) &&
      referencesIn(boundary, type).every(isSafeToRead)
    );
  });
}

/** The copied types that occur inside a tracked parameter. */
export function trackedParts(boundary: Boundary, isDevelopment: boolean): Set<Reference> {
  const members = allMembers(boundary);
  const functions = members.flatMap((member) => (member.kind === "function" ? member.call : []));
  const others = [
    ...members.map((member) => (member.kind === "accessor" ? member.set : undefined)),
    ...boundary.classes.map(({ construct }) => construct),
  ];
  const parameters = [
    ...[...functions, ...others].flatMap(
      (call) => call?.parameters.filter(({ inout }) => inout) ?? [],
    ),
    ...(isDevelopment ? functions.flatMap((call) => watchedParameters(boundary, call)) : []),
  ];
  const parts = parameters.flatMap(({ type }) =>
    isReference(type) ? [...containedIn(boundary, boundary.references[type.index])] : [],
  );
  return new Set(parts.filter(({ kind }) => COPY_BACK[kind]));
}
