import type { Coverage, FileOutline } from "../../protocol/coverage.js";
import { block, quote } from "../syntax.js";
import type { ModuleWriter } from "./module-writer.js";

/** A program's coverage, with absolute paths, and the global in which the runner collects it. */
export type CoveragePlan = Coverage & { variable: string };

/** istanbul finds the data in a file by this value, which stands for version 4 of its format. */
const SCHEMA = "1a1c01bbd47fc00a2c39e90264f33305004495a9";

/** Wraps the expression of `$connect`, so that it provides the import for the counters. */
export function withCounters(writer: ModuleWriter, plan: CoveragePlan, connect: string): string {
  const paths = JSON.stringify(plan.files.map(({ file }) => file));
  const counters = JSON.stringify(plan.counters);
  return writer.call(
    "debug/coverage.js",
    "withCounters",
    quote(plan.variable),
    paths,
    counters,
    connect,
  );
}

/** A file's data in istanbul's format, with every count at zero. */
export function emptyCoverage({ file, statements, functions, branches }: FileOutline): object {
  return {
    path: file,
    statementMap: { ...statements },
    fnMap: { ...functions },
    branchMap: { ...branches },
    s: { ...statements.map(() => 0) },
    f: { ...functions.map(() => 0) },
    b: { ...branches.map(({ locations }) => locations.map(() => 0)) },
  };
}

/**
 * Writes the code that adds files to the runner's data. Jest reads the data of an untested file from
 * this code without running it, and relies on the names of the four constants.
 */
export function renderRegistration(variable: string, files: FileOutline[]): string {
  const functions = files.map((outline) =>
    block(
      "(function () {",
      [
        `const path = ${quote(outline.file)};`,
        'const hash = "";',
        `const gcv = ${quote(variable)};`,
        `const coverageData = { _coverageSchema: "${SCHEMA}", ${JSON.stringify(emptyCoverage(outline)).slice(1)};`,
        "(globalThis[gcv] ??= {})[path] ??= coverageData;",
      ],
      "})();",
    ),
  );
  return ['"use strict";', ...functions, ""].join("\n");
}
