import { UserError } from "../common/errors.js";
import { loaderSchema } from "./schema.js";
import type { LoaderOptions } from "./types.js";
import { validateOptions } from "./validate.js";

/** The options of an integration that has no rules to select the source files. */
export interface IntegrationOptions extends LoaderOptions {
  /**
   * The folders, files and globs that are AssemblyScript, relative to the project's root.
   * @default all folders named `assembly`
   */
  include?: string | string[];
  /**
   * The folders, files and globs that are not AssemblyScript, although `include` matches them.
   * @default []
   */
  exclude?: string | string[];
}

/** Which `.ts` files are AssemblyScript. */
export interface SourceFilter {
  include?: string[];
  exclude?: string[];
}

/** Checks the options of an integration that can produce only JavaScript modules. */
export function checkIntegrationOptions(options: LoaderOptions, integration: string): void {
  validateOptions(loaderSchema, options);
  if (!options.raw) return;
  throw new UserError(
    `"raw" cannot be used with ${integration}, where no other loader can take the bare binary.`,
  );
}

function readEntries(name: string, value: unknown): string[] | undefined {
  if (value === undefined) return undefined;
  const entries: unknown[] = [value].flat();
  if (!entries.every((entry): entry is string => typeof entry === "string" && entry !== ""))
    throw new UserError(
      `"${name}" takes the path of a folder or a file, a glob, or a list of them.`,
    );
  const negated = entries.find((entry) => entry.startsWith("!"));
  if (negated)
    throw new UserError(
      `"${name}" cannot have "${negated}". Use "exclude" to leave files out, with no "!".`,
    );
  return entries;
}

export function readSourceFilter(options: { include?: unknown; exclude?: unknown }): SourceFilter {
  return {
    include: readEntries("include", options.include),
    exclude: readEntries("exclude", options.exclude),
  };
}

/** Checks an integration's options, and separates the loader's from those that select the sources. */
export function splitOptions(
  { include, exclude, ...options }: IntegrationOptions,
  integration: string,
): { options: LoaderOptions; filter: SourceFilter } {
  checkIntegrationOptions(options, integration);
  return { options, filter: readSourceFilter({ include, exclude }) };
}
