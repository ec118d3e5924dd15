// Which files are AssemblyScript, for integrations without rules. An entry of `include` or `exclude`
// is a path if that exists, because a folder may have a name such as `[id]`. Otherwise it is also a glob.
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { escapePath, globSync } from "tinyglobby";
import { messageOf, UserError } from "../../common/errors.js";
import { readSourceFilter, type SourceFilter } from "../../options/integration-options.js";
import { portablePath } from "../../text/paths.js";

export const DEFAULT_INCLUDE = ["**/assembly"];

export type IsSource = (file: string) => boolean;

function isTypeScript(file: string): boolean {
  return file.endsWith(".ts") && !file.endsWith(".d.ts");
}

/** An entry with forward slashes, relative to the root. The root itself is the empty string. */
export function relativeEntry(root: string, entry: string): string {
  return portablePath(root, path.resolve(root, entry));
}

function isGlob(root: string, entry: string): boolean {
  return !fs.existsSync(path.resolve(root, entry));
}

function withoutParents(relative: string): string {
  return relative.replace(/^(\.\.(\/|$))+/, "");
}

function matcherOf(root: string, entry: string): IsSource {
  const [absolute, glob] = [path.resolve(root, entry), relativeEntry(root, entry)];
  const matches = picomatch(glob && isGlob(root, entry) ? [glob, `${glob}/**`] : [], { dot: true });
  return (file) => {
    if (file === absolute || file.startsWith(path.join(absolute, path.sep))) return true;
    // A leading `**` also reaches a workspace's packages, which lie outside the root.
    const relative = portablePath(root, file);
    return matches(glob.startsWith("**") ? withoutParents(relative) : relative);
  };
}

export function createSourceMatcher(root: string, { include, exclude }: SourceFilter): IsSource {
  const [included, excluded] = [include ?? DEFAULT_INCLUDE, exclude ?? []].map((entries) =>
    entries.map((entry) => matcherOf(root, entry)),
  );
  return (file) =>
    isTypeScript(file) &&
    included.some((matches) => matches(file)) &&
    !excluded.some((matches) => matches(file));
}

/**
 * The same as a regular expression, for tools that take nothing else. Such a tool may have another
 * root than we assume, so an entry matches at any depth. The folders above `root` never count.
 */
export function sourcePattern(root: string, { include, exclude }: SourceFilter): RegExp {
  const separator = "[\\\\/]";
  const literal = (text: string): string =>
    text.replace(/[$()*+.?[\]^{|}]/g, "\\$&").replace(/\//g, separator);
  const anyOf = (entries: string[]): string => {
    const forms = entries.flatMap((entry) => {
      const glob = withoutParents(relativeEntry(root, entry)) || "**";
      const { source } = picomatch.makeRe(glob, { dot: true, windows: true });
      return [
        literal(glob),
        ...(glob === "**" || isGlob(root, entry) ? [source.slice(1, -1)] : []),
      ];
    });
    return `(?:.*${separator})?(?:${[...new Set(forms)].join("|")})(?:${separator}|$)`;
  };
  // A path may be absolute, or start at any folder above the root. The root's name alone is not taken
  // for such a start, because a project named `app` may well have a folder of that name.
  const parts = root.split(path.sep);
  const ways = parts.slice(0, -1).map((_, index) => literal(`${parts.slice(index).join("/")}/`));
  const fromRoot = `(?:${ways.join("|")}|(?!${ways.join("|")}))`;
  const unless = exclude?.length ? `(?!${anyOf(exclude)})` : "";
  const isIncluded = include?.length === 0 ? "(?!)" : `(?=${anyOf(include ?? ["assembly"])})`;
  return new RegExp(`^${fromRoot}${unless}${isIncluded}.*(?<!\\.d)\\.ts$`);
}

/** The `.ts` files that one entry matches, as absolute paths. */
export function filesMatching(root: string, entry: string): string[] {
  const glob = relativeEntry(root, entry) || ".";
  const patterns = [escapePath(glob), ...(isGlob(root, entry) ? [glob] : [])].flatMap((form) => [
    form,
    `${form}/**/*.ts`,
  ]);
  const ignore = glob.includes("node_modules") ? [] : ["**/node_modules/**"];
  return globSync(patterns, { cwd: root, dot: true, expandDirectories: false, ignore })
    .filter(isTypeScript)
    .map((file) => path.resolve(root, file));
}

/** A warning for each entry of `include` that matches nothing, such as a misspelt folder. */
export function checkInclude(root: string, { include = [] }: SourceFilter): string[] {
  return include
    .filter((entry) => filesMatching(root, entry).length === 0)
    .map(
      (entry) =>
        `"${entry}" in "include" matches no .ts file in ${root}. AssemblyScript that is not included runs as TypeScript.`,
    );
}

/** For Node and the command line, which take no options: the field `asc-loader` of package.json. */
export function readPackageFilter(root: string): SourceFilter {
  const file = path.join(root, "package.json");
  if (!fs.existsSync(file)) return {};
  try {
    const text = fs.readFileSync(file, "utf8").replace(/^\uFEFF/, "");
    const { "asc-loader": field = {} } = JSON.parse(text) as { "asc-loader"?: object };
    const unknown = Object.keys(field).find((key) => key !== "include" && key !== "exclude");
    if (unknown)
      throw new Error(`"asc-loader" takes only "include" and "exclude", not "${unknown}".`);
    return readSourceFilter(field);
  } catch (error) {
    throw new UserError(`${file}: ${messageOf(error)}`);
  }
}

/** Splits a module id or a request into its path and its query. */
export function splitQuery(request: string): [path: string, query: string] {
  const start = request.lastIndexOf("?");
  return start < 0 ? [request, ""] : [request.slice(0, start), request.slice(start)];
}
