import { UserError } from "../common/errors.js";

/** Refuses a `?dce` list with a name that is not among `real`. */
export function checkDceNames(real: string[], keep: string[]): void {
  const unknown = keep.filter((name) => !real.includes(name) && name !== "memory");
  if (unknown.length === 0) return;
  const quote = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(", ");
  throw new UserError(
    `?dce lists ${quote(unknown)}, but the exports are: ${quote(real) || "none"}.`,
  );
}
