import { UserError } from "../common/errors.js";
import type { Query } from "./query.js";
import type { LoaderOptions } from "./types.js";

/** What kind of module the loader returns. */
export interface ModuleShape {
  raw: boolean;
  sync: boolean;
  named: boolean;
  fallback: boolean;
}

/**
 * `bundlerLinks`: the bundler links the binary itself, as webpack does for a `webassembly/*` module
 * type.
 */
export function chooseShape(
  options: LoaderOptions,
  query: Query,
  bundlerLinks: boolean,
): ModuleShape {
  const shape = {
    raw: Boolean(options.raw) || bundlerLinks,
    sync: query.sync ?? Boolean(options.sync),
    named: query.named ?? options.exportType === "named",
    fallback: Boolean(options.fallback),
  };
  for (const name of ["fallback", "declaration"] as const) {
    if (shape.raw && options[name]) {
      throw new UserError(
        `"${name}" cannot go with "raw" or a webassembly/* module type, which give the bare binary.`,
      );
    }
  }
  if (shape.fallback && shape.sync) {
    throw new UserError(
      '"fallback" cannot go with "sync": the fallback is a separate file that is loaded asynchronously.',
    );
  }
  return shape;
}
