import { Snapshot } from "../worker/snapshot.js";
import type { Toolchain } from "../worker/toolchain.js";

function valuesOf(object: object): unknown[] {
  return Reflect.ownKeys(object).flatMap((key) => {
    const { value, get } = Object.getOwnPropertyDescriptor(object, key) as PropertyDescriptor;
    return [key, get ?? value];
  });
}

function isObject(value: unknown): value is object {
  return typeof value === "function" || (typeof value === "object" && value !== null);
}

/** Some of Node's globals turn from a getter into a value when they are first read. */
function globalsOf(): unknown[] {
  return Reflect.ownKeys(globalThis)
    .filter((key) => typeof key === "string")
    .sort();
}

/**
 * Records the compiler's classes and tables, and the globals. Returns a function that checks
 * whether they are unchanged.
 */
export function watchGlobalState({ as, cli, binaryen }: Toolchain): () => boolean {
  const candidates: unknown[] = [
    ...Object.values(as),
    ...Object.values(cli),
    Object,
    Array,
    String,
    Map,
    Set,
  ];
  const exported = candidates.filter(isObject);
  const objects = new Set<object>([binaryen, ...exported]);
  for (const value of exported)
    if (typeof value === "function" && isObject(value.prototype)) objects.add(value.prototype);
  // asc makes this on first use.
  void as.Source.native;
  const snapshots = [new Snapshot(objects, valuesOf), new Snapshot([globalThis], globalsOf)];
  return () => snapshots.every((snapshot) => snapshot.isUnchanged());
}
