// Jest and Vitest detect a cycle through a `Map` or a `Set` by the identity of the outermost one, but
// each read of a field returns a new copy. So they would recurse until the stack overflows.
import type { Converter } from "./converter.js";
import { haveSameContents } from "./same-contents.js";

type Collection = Map<unknown, unknown> | Set<unknown>;

/** Ordinary code may read a field again in a loop, and in an inner loop. Only recursion goes on. */
const READS_IN_OUTER_SCOPES = 3;

/** A token for the current job, and one for each loop over such a copy that is in progress. */
const scopes: object[] = [];

function currentScope(): object {
  if (scopes.length === 0) {
    scopes.push({});
    void Promise.resolve().then(() => scopes.splice(0));
  }
  return scopes.at(-1) as object;
}

function trackLoops(copy: Collection): Collection {
  const iterate = copy[Symbol.iterator].bind(copy) as () => Iterable<unknown>;
  function* iterator(): Generator<unknown> {
    currentScope();
    const depth = scopes.push({}) - 1;
    try {
      yield* iterate();
    } finally {
      scopes.splice(depth);
    }
  }
  return Object.defineProperty(copy, Symbol.iterator, { value: iterator, configurable: true });
}

/**
 * The converter of a collection whose objects can refer back to it. If several enclosing scopes have
 * already read the collection, and it has not changed, the first of their copies is returned.
 */
export function cyclicCollection(type: Converter): Converter {
  const readIn = new WeakMap<object, Map<number, Collection>>();

  const lift = (pointer: number): unknown => {
    const fresh = type.lift(pointer) as Collection | null;
    if (!fresh) return fresh;
    const scope = currentScope();
    const earlier = scopes.slice(0, -1).flatMap((outer) => readIn.get(outer)?.get(pointer) ?? []);
    if (earlier.length >= READS_IN_OUTER_SCOPES && haveSameContents(earlier[0], fresh))
      return earlier[0];
    readIn.set(scope, (readIn.get(scope) ?? new Map()).set(pointer, fresh));
    return trackLoops(fresh);
  };
  return { ...type, lift };
}
