import path from "node:path";
import { UserError } from "../common/errors.js";
import { foldersAbove } from "../text/paths.js";
import { ConfigFile, type ConfigReader } from "./config-file.js";
import { OLDER_SPELLINGS, readConfigValue } from "./config-values.js";
import { BUILT_IN_RUNTIMES, normalizeOptions } from "./normalize.js";
import { mergeLayers } from "./precedence.js";
import { compilerProperties } from "./schema.js";
import type { CompilerOptions, LoaderOptions, WrittenCompilerOptions } from "./types.js";
import { explainUnknown, SET_BY_LOADER } from "./unsupported.js";

async function open(file: string, reader: ConfigReader): Promise<ConfigFile | undefined> {
  const text = await reader.read(file);
  return text === null ? undefined : new ConfigFile(file, text, reader);
}

async function openFirst(
  entry: string,
  named: LoaderOptions["config"],
  reader: ConfigReader,
): Promise<ConfigFile | undefined> {
  if (named) {
    const config = await open(path.resolve(reader.root, named), reader);
    if (!config) throw new UserError(`Cannot find "${named}", which the option "config" names.`);
    return config;
  }
  for (const folder of named === false ? [] : foldersAbove(path.dirname(entry))) {
    const config = await open(path.join(folder, "asconfig.json"), reader);
    if (config) return config;
  }
  return undefined;
}

async function openBase(config: ConfigFile, chain: ConfigFile[]): Promise<ConfigFile | undefined> {
  const request = config.section([])?.extends;
  if (!request) return undefined;
  const refuse = (message: string): UserError =>
    new UserError(config.describe(["extends"], message));
  if (typeof request !== "string") throw refuse("extends must be a string.");
  const folder = path.dirname(config.file);
  const file = (await config.reader.resolve(request, folder)) ?? path.resolve(folder, request);
  if (chain.some((link) => link.file === file)) {
    config.warn(["extends"], "extends goes in a circle. This entry is ignored, as in asc.");
    return undefined;
  }
  const base = await open(file, config.reader);
  if (base) return base;
  if (!request.startsWith(".") && !path.isAbsolute(request))
    throw refuse(`Cannot find "${request}".`);
  config.warn(["extends"], `Cannot find "${request}". It is ignored, as in asc.`);
  return undefined;
}

/** Warns of other `entries`, which asc would compile into the same binary. */
function checkEntries(config: ConfigFile, entry: string): void {
  const others = [config.section([])?.entries || []].flat().filter((name) => {
    const stem = path.resolve(path.dirname(config.file), String(name)).replace(/\.ts$/, "");
    return ![`${stem}.ts`, path.join(stem, "index.ts")].includes(entry);
  });
  if (others.length === 0) return;
  config.warn(
    ["entries"],
    `entries is ignored: the imported file is the only entry. To have the exports of ${others.join(", ")}, ` +
      "export them from it, or else remove the entry.",
  );
}

function readSection(config: ConfigFile, keys: string[]): WrittenCompilerOptions {
  const known = Object.keys(compilerProperties).filter((name) => !OLDER_SPELLINGS.includes(name));
  const taken: Record<string, unknown> = {};
  for (const [name, written] of Object.entries(config.section(keys) ?? {})) {
    // Source maps follow the bundler's setting, although asinit writes `sourceMap: true`.
    if (SET_BY_LOADER.has(name) || name === "sourceMap" || written === null) continue;
    const { value, warning } = known.includes(name)
      ? readConfigValue(name as keyof WrittenCompilerOptions, written)
      : { value: undefined, warning: explainUnknown(name, known) };
    if (warning) config.warn([...keys, name], warning);
    taken[name] = value;
  }
  return taken;
}

/** asc looks for a custom runtime from where it runs, which is beside the first file. */
async function findRuntime(
  runtime: string,
  folders: string[],
  reader: ConfigReader,
): Promise<string> {
  if (BUILT_IN_RUNTIMES.includes(runtime)) return runtime;
  const [first, own] = folders.map((folder) =>
    path.resolve(folder, runtime.replace(/(\.ts)?$/, ".ts")),
  );
  return first === own || (await reader.read(first)) !== null ? first : own;
}

/** The options in the asconfig.json of `entry` and those that it extends, merged as asc merges them. */
export async function readConfig(
  entry: string,
  { config: named, target: namedTarget }: LoaderOptions,
  mode: string | undefined,
  reader: ConfigReader,
): Promise<CompilerOptions> {
  const chain: ConfigFile[] = [];
  for (let next = await openFirst(entry, named, reader); next; next = await openBase(next, chain))
    chain.push(next);

  const targets = chain.flatMap((link) => Object.keys(link.section(["targets"]) ?? {}));
  if (namedTarget && !targets.includes(namedTarget)) {
    throw new UserError(
      `No asconfig.json has the target "${namedTarget}". Targets: ${targets.join(", ") || "none"}.`,
    );
  }
  const target = namedTarget ?? (mode === "development" ? "debug" : "release");

  const layers: CompilerOptions[] = [];
  let optimize: WrittenCompilerOptions["optimize"];
  let runPasses: string[] | undefined;
  let hidesWarnings = false;
  for (const link of chain) {
    checkEntries(link, entry);
    const folder = path.dirname(link.file);
    for (const written of [
      readSection(link, ["targets", target]),
      readSection(link, ["options"]),
    ]) {
      written.runtime &&= await findRuntime(
        written.runtime,
        [path.dirname(chain[0].file), folder],
        reader,
      );
      const layer = normalizeOptions({ ...written, optimize: undefined }, folder);
      optimize ??= written.optimize;
      runPasses ??= layer.runPasses;
      hidesWarnings ||= Array.isArray(written.disableWarning);
      // In asc, an empty list clears nothing.
      layers.push(
        Object.fromEntries(Object.entries(layer).filter(([, value]) => !isEmptyList(value))),
      );
    }
  }
  // `optimize` only fills in the levels that no layer sets. asc does not merge `runPasses` lists.
  const merged = mergeLayers([...layers, normalizeOptions({ optimize }, reader.root)]);
  if (runPasses) merged.runPasses = runPasses;
  if (hidesWarnings) merged.disableWarning ??= true;
  return merged;
}

function isEmptyList(value: unknown): boolean {
  return Array.isArray(value) && value.length === 0;
}
