// What a job's result depends on, apart from the files that the compile requests.
import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import path from "node:path";
import type { Job } from "../protocol/job.js";

/** A digest of each input, by a name that fits in the sentence "… has changed". */
export type Inputs = Record<string, string>;

export function digest(value: unknown): string {
  const content = ArrayBuffer.isView(value) ? (value as Uint8Array) : String(JSON.stringify(value));
  return createHash("sha256").update(content).digest("hex");
}

const DIST = path.join(__dirname, "..");
/** These cannot affect a result, because lint keeps the compiler's thread from importing them. */
const NOT_IN_COMPILER = ["integrations", "core", "bindings", "runtime", "esm"];

function scriptsIn(folder: string): string[] {
  return readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    if (!entry.isDirectory()) return entry.name.endsWith(".js") ? file : [];
    return folder === DIST && NOT_IN_COMPILER.includes(entry.name) ? [] : scriptsIn(file);
  });
}

let ownDigest: string | undefined;

/** Unlike the version number, this differs between two builds from git. */
function digestOwnCode(): string {
  const hash = createHash("sha256");
  for (const file of [path.join(DIST, "../package.json"), ...scriptsIn(DIST).sort()])
    hash.update(readFileSync(file));
  return hash.digest("hex");
}

const NAMES: Record<string, string | undefined> = {
  keep: "the list of ?dce",
  transforms: 'the option "transform"',
  defaultShrinkLevel: 'the option "shrinkLevel"',
  sourceMap: "the setting for source maps",
  coverage: "the setting for coverage",
  stackTraces: "the mode",
};

/** `file` is the name of the module's file, and `compiler` the identity of assemblyscript. */
export function inputsOf(job: Job, file: string, compiler: string): Inputs {
  const { options = {}, ...others } = job as Job & { options?: object };
  const values = new Map<string, unknown[]>([
    ["asc-loader itself", [(ownDigest ??= digestOwnCode())]],
    ["the version of assemblyscript", [compiler]],
  ]);
  for (const [key, value] of [...Object.entries(others), ...Object.entries(options)]) {
    const isFile = ["kind", "entry", "source", "binary"].includes(key);
    const name = isFile ? file : (NAMES[key] ?? `the option "${key}"`);
    if (value !== undefined) values.set(name, [...(values.get(name) ?? []), key, digest(value)]);
  }
  return Object.fromEntries([...values].map(([name, parts]) => [name, digest(parts)]));
}

export function changedInputs(before: Inputs, now: Inputs): string[] {
  return Object.keys({ ...before, ...now }).filter((name) => before[name] !== now[name]);
}
