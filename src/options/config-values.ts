// asc accepts any JSON value for any option in asconfig.json, and converts it as well as it can. We
// convert it the same way, and warn if that changes the value.
import { matchesRule } from "./matches-rule.js";
import { compilerProperties } from "./schema.js";
import { LIST_OPTIONS } from "./types.js";

/** These are accepted only as loader options. asc ignores them in asconfig.json. */
export const OLDER_SPELLINGS = ["bind", "explicitStart", "coverage", "validate", "measure"];

const MAXIMA: Record<string, number | undefined> = { optimizeLevel: 3, shrinkLevel: 2 };
const STRING_OPTIONS = ["runtime", "exportStart", "trapMode", "uncheckedBehavior", "runPasses"];

/** `value` is absent if the option counts as not set. */
interface ConfigValue {
  value?: unknown;
  warning?: string;
}

function converted(name: string, written: unknown, value: unknown, same = false): ConfigValue {
  if (same || JSON.stringify(written) === JSON.stringify(value)) return { value };
  return {
    value,
    warning: `${name}: ${JSON.stringify(written)} counts as ${JSON.stringify(value)}, as in asc.`,
  };
}

function toInteger(value: unknown): number {
  return Math.trunc(value as number) || 0;
}

function readText(name: string, written: unknown): ConfigValue {
  if (written === false) return {};
  const text = written === true ? "" : String(written);
  if (name !== "uncheckedBehavior" || matchesRule(text, compilerProperties[name]))
    return { value: text };
  return converted(name, written, "default");
}

/** Converts a non-null value of one of asc's options as asc would. */
export function readConfigValue(
  name: keyof typeof compilerProperties,
  written: unknown,
): ConfigValue {
  const rule = compilerProperties[name];
  if (STRING_OPTIONS.includes(name)) return readText(name, written);
  if ((LIST_OPTIONS as readonly string[]).includes(name))
    return { value: typeof written === "string" ? written : [written].flat().map(String) };
  if (name === "optimize" || rule.type === "boolean")
    return converted(name, written, Boolean(written));
  // Beyond asc, these two also take `true`, and a warning may be given by its name or with its letters.
  if (rule.anyOf && matchesRule(written, rule)) return { value: written };
  if (name === "disableWarning") return converted(name, written, [written].flat().map(toInteger));
  const integer = Math.min(Math.max(toInteger(written), 0), MAXIMA[name] ?? 2 ** 32 - 1);
  return converted(name, written, integer, written === String(integer));
}
