import { Problem } from "../common/errors.js";

/** Refuses a `?dce` list with a name that is not among `real`. */
export function checkKept(real: string[], keep: string[]): void {
  const unknown = keep.filter((name) => !real.includes(name) && name !== "memory");
  if (unknown.length === 0) return;
  const quote = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(", ");
  throw new Problem(`?dce lists ${quote(unknown)}, but the exports are: ${quote(real) || "none"}.`);
}
