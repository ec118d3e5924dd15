import { matchesRule } from "../../options/matches-rule.js";
import type { Schema } from "../../options/schema.js";
import { validateOptions } from "../../options/validate.js";
import type { LoaderContext } from "./types.js";

/** A value from `loader?sync&optimizeLevel=2`, where every value is a string. */
function fromQuery(text: unknown): unknown {
  if (text === "" || text === "true") return true;
  if (text === "false") return false;
  return typeof text === "string" && /^\d+$/.test(text) ? Number(text) : text;
}

/** The rule's options, checked against `schema`. */
export function readOptions(loader: LoaderContext, schema: Schema): object {
  const options = { ...loader.getOptions() } as Record<string, unknown>;
  if (typeof loader.query === "string") {
    for (const [name, rule] of Object.entries(schema.properties)) {
      const value = fromQuery(options[name]);
      if (name in options && matchesRule(value, rule)) options[name] = value;
    }
  }
  validateOptions(schema, options);
  return options;
}
