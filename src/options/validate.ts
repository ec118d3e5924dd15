import { inspect } from "node:util";
import { messageOf, UserError } from "../common/errors.js";
import { matchesRule } from "./matches-rule.js";
import { EXPECTED_VALUES, type Schema } from "./schema.js";
import { explainUnknown, isSwitchedOff } from "./unsupported.js";

/**
 * Throws a `UserError` if `options` are invalid. Not every bundler validates options, so we always
 * do.
 */
export function validateOptions(schema: Schema, options: object): void {
  const given = Object.entries(options).filter(([name, value]) => !isSwitchedOff(name, value));
  const known = Object.keys(schema.properties);
  const unknown = given.filter(([name]) => !known.includes(name));
  if (unknown.length > 0)
    throw new UserError(unknown.map(([name]) => explainUnknown(name, known)).join("\n"));
  const invalid = given.filter(
    ([name, value]) => value !== undefined && !matchesRule(value, schema.properties[name]),
  );
  if (invalid.length > 0)
    throw new UserError(
      invalid.map(([name, value]) => explainInvalid(schema, name, value)).join("\n"),
    );
}

function explainInvalid(schema: Schema, name: string, value: unknown): string {
  const forms = EXPECTED_VALUES[name];
  if (forms) return `options.${name} should be ${forms}, but is ${inspect(value)}.`;
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- slow to load, and seldom needed
  const { validate } = require("schema-utils") as typeof import("schema-utils");
  try {
    validate(
      schema as Parameters<typeof validate>[0],
      { [name]: value },
      {
        name: "asc-loader",
        baseDataPath: "options",
      },
    );
  } catch (error) {
    return messageOf(error);
  }
  return `options.${name} cannot be ${inspect(value)}.`;
}
