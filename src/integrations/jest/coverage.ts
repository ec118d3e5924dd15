// Decides which sources Jest's coverage has.
import { createRequire } from "node:module";
import { renderRegistration } from "../../bindings/js/coverage.js";
import type { FileOutline } from "../../protocol/coverage.js";
import { foldersAbove } from "../../text/paths.js";

export const COVERAGE_VARIABLE = "__coverage__";

/** The part of Jest's `TransformOptions` that is about coverage. */
export interface CoverageOptions {
  config: { rootDir: string; runner: string };
  instrument?: boolean;
  /** These are not documented. Jest passes them while it runs tests, and not for an untested file. */
  collectCoverage?: boolean;
  collectCoverageFrom?: string[];
  coverageProvider?: "babel" | "v8";
}

/** Whether Jest is asking for the empty coverage of a file that no test has loaded. */
export function isUntested({ instrument, collectCoverage }: CoverageOptions): boolean {
  return Boolean(instrument) && collectCoverage === undefined;
}

export function wantsCounters({ collectCoverage, coverageProvider }: CoverageOptions): boolean {
  return Boolean(collectCoverage) && coverageProvider === "babel";
}

/** Jest only asks about the file that a test imports, so we use its own function for the others. */
function isIncluded(file: string, options: CoverageOptions): boolean {
  const { shouldInstrument } = createRequire(options.config.runner)("@jest/transform") as {
    shouldInstrument(file: string, options: object, config: object): boolean;
  };
  return (
    foldersAbove(file).includes(options.config.rootDir) &&
    shouldInstrument(file, options, options.config)
  );
}

/** The code that adds the files to the report, except those that Jest's configuration excludes. */
export function registerFiles(files: FileOutline[], options: CoverageOptions): string {
  const included = files.filter(({ file }) => isUntested(options) || isIncluded(file, options));
  return renderRegistration(COVERAGE_VARIABLE, included);
}

/** V8 measures no WebAssembly, and Jest reports a listed file that V8 has not measured as 0%. */
export function warningForV8(file: string, options: CoverageOptions): string[] {
  const isListed = options.coverageProvider === "v8" && options.collectCoverageFrom?.length;
  if (!isListed || !isIncluded(file, options)) return [];
  return [
    `asc-loader: warning: Jest will report 0% for ${file}, because the coverage provider "v8" cannot ` +
      'measure WebAssembly. Use the provider "babel", or add the folder to "coveragePathIgnorePatterns".',
  ];
}

/** Whether a run uses V8's coverage. The command line wins over the configuration. */
export function usesV8(configured: string | undefined): boolean {
  const flag = /--coverage-?provider[= ](\w+)/i.exec(process.argv.join(" "))?.[1];
  return (flag ?? configured) === "v8";
}
