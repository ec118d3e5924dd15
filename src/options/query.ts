import { UserError } from "../common/errors.js";

/**
 * Query flags with which a module imports a part of itself: the `fallback` chunk, or the binary.
 */
export const PART_FLAGS = { translation: "asc-loader-fallback", binary: "asc-loader-binary" };

export function queryForPart(query: string, part: keyof typeof PART_FLAGS): string {
  return `${query ? `${query}&` : "?"}${PART_FLAGS[part]}`;
}

export interface Query {
  sync?: boolean;
  named?: boolean;
  /** With `dce`: the exports to keep. */
  keep?: string[];
  part?: keyof typeof PART_FLAGS;
}

/** Reads an import's query. Keys that are not ours may be meant for a rule's `resourceQuery`. */
export function parseQuery(resourceQuery: string): Query {
  const parameters = new URLSearchParams(resourceQuery.replaceAll("+", "%2B"));
  const flag = (name: string): boolean | undefined => {
    const value = parameters.get(name);
    if (value === null) return undefined;
    if (["", "1", "true"].includes(value)) return true;
    if (["0", "false"].includes(value)) return false;
    throw new UserError(`In ${resourceQuery}, "${name}" must be 1, 0, true or false.`);
  };
  const keep = [...parameters]
    .filter(([name]) => !["dce", "sync", "named", ...Object.values(PART_FLAGS)].includes(name))
    .filter(([, value]) => value === "" || value === "true")
    .map(([name]) => name);
  return {
    sync: flag("sync"),
    named: flag("named"),
    keep: flag("dce") ? keep : undefined,
    part: (["translation", "binary"] as const).find((part) => parameters.has(PART_FLAGS[part])),
  };
}
