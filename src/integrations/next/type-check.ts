// Next checks every .ts file of the project as TypeScript, and fails on AssemblyScript.
import fs from "node:fs";
import path from "node:path";
import { createFilesMatcher } from "get-tsconfig";
import {
  createSourceMatcher,
  DEFAULT_INCLUDE,
  filesMatching,
  relativeEntry,
} from "../../core/standalone/sources.js";
import { resolveTsconfig } from "../../core/tsconfig.js";
import type { SourceFilter } from "../../options/integration-options.js";

function adviceFor(file: string, root: string, filter: SourceFilter): string | undefined {
  let config;
  try {
    config = resolveTsconfig(file);
  } catch {
    // Next reports a broken file, and writes a missing one.
    return undefined;
  }
  const [isChecked, isSource] = [
    createFilesMatcher({ path: file, config }),
    createSourceMatcher(root, filter),
  ];
  const exclude = config.exclude ?? ["node_modules"];
  const missing = (filter.include ?? DEFAULT_INCLUDE)
    .filter((entry) =>
      filesMatching(root, entry).some((other) => isSource(other) && isChecked(other)),
    )
    .map((entry) => relativeEntry(root, entry));
  if (config.compilerOptions?.moduleSuffixes?.includes(".wasm.d") && missing.length === 0)
    return undefined;
  return [
    `asc-loader: for Next's type check to read the generated declarations and not the AssemblyScript, ${path.basename(file)} needs these lines:`,
    '  "compilerOptions": { "moduleSuffixes": [".wasm.d", ""] },',
    `  "exclude": ${JSON.stringify([...exclude, ...missing]).replaceAll('","', '", "')}`,
    "`npx asc-loader init` adds them.",
  ].join("\n");
}

/**
 * Prints the lines that tsconfig.json lacks. If Next has not written that file yet, they are
 * printed after a failed run.
 */
export function adviseOnTypeCheck(file: string, root: string, filter: SourceFilter): void {
  const say = (): void => {
    const advice = adviceFor(file, root, filter);
    if (advice) fs.writeSync(2, `\n${advice}\n\n`);
  };
  if (fs.existsSync(file)) say();
  else process.once("exit", (code) => code !== 0 && say());
}
