/** Adds members to a function, class or enum, accessors and the name `name` included. */
export function merge<Target extends object>(target: Target, members: object): Target {
  return Object.defineProperties(target, Object.getOwnPropertyDescriptors(members));
}

/** Makes an enum that maps both ways, as TypeScript's do. */
export function enumeration(values: Record<string, number>): Record<string, number | string> {
  const entries = Object.entries(values);
  return Object.fromEntries([...entries, ...entries.map(([name, value]) => [value, name])]);
}

/** Counts the optional arguments that were passed. A trailing `undefined` counts as omitted. */
export function countGiven(...values: unknown[]): number {
  let count = values.length;
  while (count > 0 && values[count - 1] === undefined) count--;
  return count;
}
