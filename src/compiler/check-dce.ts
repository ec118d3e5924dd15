import { UserError } from "../common/errors.js";

/** Throws if a `?dce` list names something that is not among the `real` exports. */
export function checkDceNames(real: string[], keep: string[]): void {
  const unknown = keep.filter((name) => !real.includes(name) && name !== "memory");
  if (unknown.length === 0) return;
  const quote = (names: string[]): string => names.map((name) => JSON.stringify(name)).join(", ");
  throw new UserError(
    `?dce lists ${quote(unknown)}, but the exports are: ${quote(real) || "none"}.`,
  );
}
