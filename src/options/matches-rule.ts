import { types } from "node:util";

/** The part of JSON Schema that our options use. */
export interface Rule {
  type?: string;
  enum?: unknown[];
  anyOf?: Rule[];
  items?: Rule;
  instanceof?: string;
  pattern?: string;
  minLength?: number;
  minimum?: number;
  exclusiveMinimum?: number;
  maximum?: number;
}

function hasType(value: unknown, type: string): boolean {
  if (type === "array") return Array.isArray(value);
  if (type === "integer") return Number.isInteger(value);
  return typeof value === type;
}

/**
 * Whether a value is valid. schema-utils takes 0.2 s to load, which would dominate a cached build,
 * so it is used only to explain a value that this check rejects.
 */
export function matchesRule(value: unknown, rule: Rule): boolean {
  const { type, anyOf, items, pattern, minLength, minimum, exclusiveMinimum, maximum } = rule;
  if (anyOf) return anyOf.some((choice) => matchesRule(value, choice));
  if (rule.enum) return rule.enum.includes(value);
  if (rule.instanceof)
    return rule.instanceof === "RegExp" ? types.isRegExp(value) : typeof value === "function";
  if (type && !hasType(value, type)) return false;
  if (items) return (value as unknown[]).every((item) => matchesRule(item, items));
  if (typeof value === "string")
    return value.length >= (minLength ?? 0) && new RegExp(pattern ?? "").test(value);
  if (typeof value !== "number") return true;
  return (
    value >= (minimum ?? -Infinity) &&
    value > (exclusiveMinimum ?? -Infinity) &&
    value <= (maximum ?? Infinity)
  );
}
