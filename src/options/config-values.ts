// asc takes any JSON value for any option in asconfig.json, and makes of it what it can. So do we,
// but we say so wherever the result is not what was written.
import { fits } from "./matches-rule.js";
import { compilerProperties } from "./schema.js";
import { LIST_OPTIONS } from "./types.js";

/** Only a rule takes these. asc does not know them, and ignores them. */
export const OLDER_SPELLINGS = ["bind", "explicitStart", "coverage", "validate", "measure"];

const MAXIMA: Record<string, number | undefined> = { optimizeLevel: 3, shrinkLevel: 2 };
const TEXTS = ["runtime", "exportStart", "trapMode", "uncheckedBehavior", "runPasses"];

/** `value` is absent where the option is left as if it were not set. */
interface Reading {
  value?: unknown;
  remark?: string;
}

function taken(name: string, written: unknown, value: unknown, same = false): Reading {
  if (same || JSON.stringify(written) === JSON.stringify(value)) return { value };
  return {
    value,
    remark: `${name}: ${JSON.stringify(written)} counts as ${JSON.stringify(value)}, as in asc.`,
  };
}

function toInteger(value: unknown): number {
  return Math.trunc(value as number) || 0;
}

function readText(name: string, written: unknown): Reading {
  if (written === false) return {};
  const text = written === true ? "" : String(written);
  if (name !== "uncheckedBehavior" || fits(text, compilerProperties[name])) return { value: text };
  return taken(name, written, "default");
}

/** What a value that is not null means for one of asc's options. */
export function readConfigValue(name: keyof typeof compilerProperties, written: unknown): Reading {
  const rule = compilerProperties[name];
  if (TEXTS.includes(name)) return readText(name, written);
  if ((LIST_OPTIONS as readonly string[]).includes(name))
    return { value: typeof written === "string" ? written : [written].flat().map(String) };
  if (name === "optimize" || rule.type === "boolean") return taken(name, written, Boolean(written));
  // Beyond asc, these two also take `true`, and a warning's code may have its letters.
  if (rule.anyOf && fits(written, rule)) return { value: written };
  if (name === "disableWarning") return taken(name, written, [written].flat().map(toInteger));
  const integer = Math.min(Math.max(toInteger(written), 0), MAXIMA[name] ?? 2 ** 32 - 1);
  return taken(name, written, integer, written === String(integer));
}
