import { Problem } from "../common/errors.js";
import type { Query } from "./query.js";
import type { LoaderOptions } from "./types.js";

/** What kind of module the loader returns. */
export interface Form {
  raw: boolean;
  sync: boolean;
  named: boolean;
  fallback: boolean;
}

/** `hostLinks`: the host links the binary itself, as webpack does under a `webassembly/*` type. */
export function chooseForm(options: LoaderOptions, query: Query, hostLinks: boolean): Form {
  const form = {
    raw: Boolean(options.raw) || hostLinks,
    sync: query.sync ?? Boolean(options.sync),
    named: query.named ?? options.exportType === "named",
    fallback: Boolean(options.fallback),
  };
  for (const name of ["fallback", "declaration"] as const) {
    if (form.raw && options[name]) {
      throw new Problem(
        `"${name}" cannot go with "raw" or a webassembly/* module type, which give the bare binary.`,
      );
    }
  }
  if (form.fallback && form.sync) {
    throw new Problem(
      '"fallback" cannot go with "sync": the fallback is a chunk, loaded on demand.',
    );
  }
  return form;
}
