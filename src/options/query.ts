import { Problem } from "../problem.js";

/** Marks the request for the chunk that `fallback` adds. */
export const FALLBACK_FLAG = "asc-loader-fallback";

export interface Query {
  sync?: boolean;
  named?: boolean;
  /** With `dce`: the exports to keep. */
  keep?: string[];
  translation: boolean;
}

/** Reads an import's query. Keys that are not ours may be meant for a rule's `resourceQuery`. */
export function parseQuery(resourceQuery: string): Query {
  const parameters = new URLSearchParams(resourceQuery.replaceAll("+", "%2B"));
  const flag = (name: string): boolean | undefined => {
    const value = parameters.get(name);
    if (value === null) return undefined;
    if (["", "1", "true"].includes(value)) return true;
    if (["0", "false"].includes(value)) return false;
    throw new Problem(`In ${resourceQuery}, "${name}" must be 1, 0, true or false.`);
  };
  const keep = [...parameters]
    .filter(([name]) => !["dce", "sync", "named", FALLBACK_FLAG].includes(name))
    .filter(([, value]) => value === "" || value === "true")
    .map(([name]) => name);
  return {
    sync: flag("sync"),
    named: flag("named"),
    keep: flag("dce") ? keep : undefined,
    translation: parameters.has(FALLBACK_FLAG),
  };
}
