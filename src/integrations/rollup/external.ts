import { runtimeFileOf } from "../../core/runtime-files.js";

type Test = (request: string, importer: string | undefined, isResolved: boolean) => unknown;
export type External = string | RegExp | (string | RegExp)[] | Test;

/**
 * Returns the option `external` without our runtime. The glue imports that by its path, which is
 * valid only on this machine, and which a pattern for node_modules matches.
 */
export function withoutRuntime(external: External): (...values: Parameters<Test>) => boolean {
  const matches = (request: string): boolean =>
    [external]
      .flat()
      .some((each) => (typeof each === "object" ? each.test(request) : each === request));
  const isExternal: Test = typeof external === "function" ? external : matches;
  return (request, importer, isResolved) =>
    !runtimeFileOf(request, importer) && Boolean(isExternal(request, importer, isResolved));
}
