import { UserError } from "../common/errors.js";
import { loaderSchema } from "./schema.js";
import type { LoaderOptions } from "./types.js";
import { validateOptions } from "./validate.js";

/** The options of an integration that has no rules to select the source files. */
export interface IntegrationOptions extends LoaderOptions {
  /** The folders whose `.ts` files are AssemblyScript, in place of all that are named `assembly`. */
  include?: string | string[];
}

/** Checks the options of an integration that can produce only JavaScript modules. */
export function checkIntegrationOptions(options: LoaderOptions, integration: string): void {
  validateOptions(loaderSchema, options);
  if (!options.raw) return;
  throw new UserError(
    `"raw" cannot be used with ${integration}, where no other loader can take the bare binary.`,
  );
}

export function splitInclude(
  { include, ...options }: IntegrationOptions,
  integration: string,
): { options: LoaderOptions; include?: string[] } {
  checkIntegrationOptions(options, integration);
  const folders = include === undefined ? undefined : [include].flat();
  if (folders?.some((folder) => typeof folder !== "string" || folder === ""))
    throw new UserError('"include" takes the path of a folder, or a list of them.');
  return { options, include: folders };
}
