import path from "node:path";
import type { JSONPath, ParseError } from "jsonc-parser";
import { messageOf, Problem } from "../problem.js";
import { pointAt } from "../text/frame.js";
import { portablePath } from "../text/paths.js";
import { explainUnknown, OWNED } from "./refused.js";
import { compilerProperties, loaderSchema } from "./schema.js";
import { normalizeOptions } from "./spellings.js";
import type { CompilerOptions, LoaderOptions } from "./types.js";
import { validateOptions } from "./validate.js";

export interface ConfigHost {
  root: string;
  read(file: string): Promise<string | null>;
  /** Finds a JSON file in a package. */
  resolveJson(request: string, folder: string): Promise<string | null>;
  warn(message: string): void;
}

function isObject(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

/** One asconfig.json, which can point at any of its values. */
class ConfigFile {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- only loaded if there is a file
  private readonly jsonc = require("jsonc-parser") as typeof import("jsonc-parser");
  private readonly content: unknown;

  constructor(
    readonly file: string,
    private readonly text: string,
    private readonly host: ConfigHost,
  ) {
    const errors: ParseError[] = [];
    const lenient = { allowTrailingComma: true, allowEmptyContent: true };
    this.content = this.jsonc.parse(text, errors, lenient) ?? {};
    if (errors.length > 0) {
      const [{ error, offset, length }] = errors;
      const words = this.jsonc
        .printParseErrorCode(error)
        .replace(/\B(?=[A-Z])/g, " ")
        .toLowerCase();
      throw new Problem(this.at(`Invalid JSON: ${words}.`, offset, length));
    }
  }

  private at(message: string, offset = 0, length = 0): string {
    const name = portablePath(this.host.root, this.file);
    return pointAt(message, name, this.text, offset, offset + length);
  }

  describe(keys: JSONPath, message: string): string {
    const tree = this.jsonc.parseTree(this.text);
    const node = tree && this.jsonc.findNodeAtLocation(tree, keys);
    const shown = node?.parent ?? node;
    return this.at(message, shown?.offset, shown?.length);
  }

  /** The object at `keys`, or nothing if it is left out. */
  section(keys: string[]): Record<string, unknown> | undefined {
    const value = keys.length
      ? this.section(keys.slice(0, -1))?.[keys[keys.length - 1]]
      : this.content;
    if (value === undefined || isObject(value)) return value;
    throw new Problem(this.describe(keys, `${keys.join(".") || "The file"} must be an object.`));
  }

  options(keys: string[]): CompilerOptions {
    const taken: Record<string, unknown> = {};
    for (const [name, value] of Object.entries(this.section(keys) ?? {})) {
      // Source maps follow webpack's devtool, although asinit writes `sourceMap: true`.
      if (OWNED.has(name) || name === "sourceMap" || value === null) continue;
      if (!Object.hasOwn(compilerProperties, name)) {
        const reason = explainUnknown(name, Object.keys(compilerProperties));
        this.host.warn(this.describe([...keys, name], reason));
        continue;
      }
      try {
        validateOptions(loaderSchema, { [name]: value });
      } catch (error) {
        const reason = messageOf(error).replace(/^.*\n - options\./, "");
        throw new Problem(this.describe([...keys, name], reason));
      }
      taken[name] = value;
    }
    return normalizeOptions(taken, path.dirname(this.file));
  }
}

async function open(file: string, host: ConfigHost): Promise<ConfigFile | undefined> {
  const text = await host.read(file);
  return text === null ? undefined : new ConfigFile(file, text, host);
}

async function findNearest(folder: string, host: ConfigHost): Promise<ConfigFile | undefined> {
  const config = await open(path.join(folder, "asconfig.json"), host);
  const parent = path.dirname(folder);
  return config ?? (parent === folder ? undefined : findNearest(parent, host));
}

async function openBase(config: ConfigFile, host: ConfigHost): Promise<ConfigFile | undefined> {
  const request = config.section([])?.extends;
  if (request === undefined) return undefined;
  if (typeof request !== "string") {
    throw new Problem(config.describe(["extends"], "extends must be a string."));
  }
  const folder = path.dirname(config.file);
  const file = (await host.resolveJson(request, folder)) ?? path.resolve(folder, request);
  const base = await open(file, host);
  if (!base) throw new Problem(config.describe(["extends"], `Cannot find "${request}".`));
  return base;
}

/** The options in the asconfig.json of `entry` and those that it extends, the winning ones first. */
export async function readConfigLayers(
  entry: string,
  { config: named, target: namedTarget }: LoaderOptions,
  mode: string | undefined,
  host: ConfigHost,
): Promise<CompilerOptions[]> {
  let config: ConfigFile | undefined;
  if (named) {
    config = await open(path.resolve(host.root, named), host);
    if (!config) throw new Problem(`Cannot find "${named}", which the option "config" names.`);
  } else if (named !== false) {
    config = await findNearest(path.dirname(entry), host);
  }

  const chain: ConfigFile[] = [];
  for (; config; config = await openBase(config, host)) {
    if (chain.some(({ file }) => file === config?.file)) {
      throw new Problem(chain[chain.length - 1].describe(["extends"], "extends goes in a circle."));
    }
    chain.push(config);
  }

  const targets = chain.flatMap((link) => Object.keys(link.section(["targets"]) ?? {}));
  if (namedTarget && !targets.includes(namedTarget)) {
    throw new Problem(
      `No asconfig.json has the target "${namedTarget}". Targets: ${targets.join(", ") || "none"}.`,
    );
  }
  const target = namedTarget ?? (mode === "development" ? "debug" : "release");
  return chain.flatMap((link) => [link.options(["targets", target]), link.options(["options"])]);
}
