import { messageOf, Problem } from "../problem.js";
import { explainUnknown } from "./refused.js";
import type { Schema } from "./schema.js";

/** Throws a `Problem` if `options` do not fit. Hosts differ in whether they check, so we do. */
export function validateOptions(schema: Schema, options: object): void {
  const names = Object.keys(options);
  if (names.length === 0) return;
  const known = Object.keys(schema.properties);
  const unknown = names.filter((name) => !known.includes(name));
  if (unknown.length > 0) {
    throw new Problem(unknown.map((name) => explainUnknown(name, known)).join("\n"));
  }
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and not always needed
  const { validate } = require("schema-utils") as typeof import("schema-utils");
  try {
    validate(schema, options, { name: "asc-loader", baseDataPath: "options" });
  } catch (error) {
    throw new Problem(messageOf(error));
  }
}
