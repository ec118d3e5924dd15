import { Problem } from "../common/errors.js";
import { loaderSchema } from "./schema.js";
import type { LoaderOptions } from "./types.js";
import { validateOptions } from "./validate.js";

/** The options of a host that has no rules to say which files are sources. */
export interface IncludingOptions extends LoaderOptions {
  /** The folders whose `.ts` files are AssemblyScript, in place of all that are named `assembly`. */
  include?: string | string[];
}

/** Checks the options of a host that makes only JavaScript modules. */
export function checkHostOptions(options: LoaderOptions, hostName: string): void {
  validateOptions(loaderSchema, options);
  if (!options.raw) return;
  throw new Problem(
    `"raw" cannot be used with ${hostName}, where no other loader can take the bare binary.`,
  );
}

export function splitInclude(
  { include, ...options }: IncludingOptions,
  hostName: string,
): { options: LoaderOptions; include?: string[] } {
  checkHostOptions(options, hostName);
  const folders = include === undefined ? undefined : [include].flat();
  if (folders?.some((folder) => typeof folder !== "string" || folder === ""))
    throw new Problem('"include" takes the path of a folder, or a list of them.');
  return { options, include: folders };
}
