import { messageOf, Problem } from "../problem.js";
import { fits } from "./fits.js";
import { explainUnknown } from "./refused.js";
import type { Schema } from "./schema.js";

/** Throws a `Problem` if `options` do not fit. Hosts differ in whether they check, so we do. */
export function validateOptions(schema: Schema, options: object): void {
  const names = Object.keys(options);
  const known = Object.keys(schema.properties);
  const unknown = names.filter((name) => !known.includes(name));
  if (unknown.length > 0) {
    throw new Problem(unknown.map((name) => explainUnknown(name, known)).join("\n"));
  }
  const fitting = ([name, value]: [string, unknown]): boolean =>
    value === undefined || fits(value, schema.properties[name]);
  if (Object.entries(options).every(fitting)) return;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom needed
  const { validate } = require("schema-utils") as typeof import("schema-utils");
  try {
    validate(schema as Parameters<typeof validate>[0], options, {
      name: "asc-loader",
      baseDataPath: "options",
    });
  } catch (error) {
    throw new Problem(messageOf(error));
  }
}
