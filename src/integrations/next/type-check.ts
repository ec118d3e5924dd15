// Next checks every .ts file of the project as TypeScript, and fails on AssemblyScript.
import fs from "node:fs";
import path from "node:path";
import { parse } from "jsonc-parser";

interface Tsconfig {
  extends?: unknown;
  exclude?: string[];
  compilerOptions?: { moduleSuffixes?: string[] };
}

/** Next loads its configuration in several processes, which inherit this. */
const ALREADY_ADVISED = "ASC_LOADER_SAID_TSCONFIG";

/** A file, and those that it extends by path. */
function readChain(file: string, recordingIO: string[] = []): Tsconfig[] {
  if (recordingIO.includes(file) || !fs.statSync(file, { throwIfNoEntry: false })?.isFile())
    return [];
  const config = (parse(fs.readFileSync(file, "utf8")) ?? {}) as Tsconfig;
  const bases = [config.extends].flat().filter((base): base is string => typeof base === "string");
  const from = (base: string): string =>
    path.resolve(path.dirname(file), base.replace(/(\.json)?$/, ".json"));
  return [config, ...bases.flatMap((base) => readChain(from(base), [...recordingIO, file]))];
}

function adviceFor(file: string, folders: string[]): string | undefined {
  const chain = readChain(file);
  const exclude = chain.find((config) => config.exclude)?.exclude ?? ["node_modules"];
  const missing = folders.filter(
    (folder) => !exclude.some((pattern) => pattern.includes(path.basename(folder))),
  );
  const hasSuffix = chain.some((config) =>
    config.compilerOptions?.moduleSuffixes?.includes(".wasm.d"),
  );
  if (chain.length === 0 || (hasSuffix && missing.length === 0)) return undefined;
  return [
    `asc-loader: for Next's type check to read the generated declarations and not the AssemblyScript, ${path.basename(file)} needs these lines:`,
    '  "compilerOptions": { "moduleSuffixes": [".wasm.d", ""] },',
    `  "exclude": ${JSON.stringify([...exclude, ...missing]).replaceAll('","', '", "')}`,
  ].join("\n");
}

/**
 * Prints the lines that tsconfig.json lacks. If Next has not written that file yet, they are
 * printed after a failed run.
 */
export function adviseOnTypeCheck(file: string, include: string[] = ["**/assembly"]): void {
  if (process.env[ALREADY_ADVISED]) return;
  process.env[ALREADY_ADVISED] = "1";
  const say = (): void => {
    const advice = adviceFor(file, include);
    if (advice) fs.writeSync(2, `\n${advice}\n\n`);
  };
  if (fs.existsSync(file)) say();
  else process.once("exit", (code) => code !== 0 && say());
}
