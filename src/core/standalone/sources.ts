// Which files are AssemblyScript, for integrations without rules. An entry of `include` or `exclude`
// is a path if that exists, because a folder may have a name such as `[id]`. Otherwise it is also a glob.
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { escapePath, globSync } from "tinyglobby";
import { messageOf, UserError } from "../../common/errors.js";
import { readSourceFilter, type SourceFilter } from "../../options/integration-options.js";
import { portablePath } from "../../text/paths.js";
import { findLinks, realPaths } from "./links.js";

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

const SEPARATOR = "[\\\\/]";

function literal(text: string): string {
  return text.replace(/[$()*+.?[\]^{|}]/g, "\\$&").replace(/\//g, SEPARATOR);
}

/** Matches the start of a path that is the entry or lies in it. `glob` is relative, with forward slashes. */
function patternOf(glob: string, isLiteral: boolean): string {
  if (glob === "") return `(?!\\.\\.${SEPARATOR})`;
  const forms = [literal(glob)];
  // picomatch anchors a leading `**` at the start of the text, but the entry may come after other folders.
  if (!isLiteral)
    forms.push(
      picomatch
        .makeRe(glob, { dot: true, windows: true })
        .source.slice(1, -1)
        .replaceAll(`(?:^|${SEPARATOR}|`, `(?:|${SEPARATOR}|`),
    );
  return `(?:${forms.join("|")})(?:${SEPARATOR}|$)`;
}

/** Whether a file or a folder is in one of the entries. */
function matcherOf(root: string, entries: string[]): IsSource {
  const patterns = entries.map((entry) => {
    const glob = relativeEntry(root, entry);
    // A leading `**` also reaches a workspace's packages, which lie outside the root.
    return (glob.startsWith("**") ? "(?:\\.\\./)*" : "") + patternOf(glob, !isGlob(root, entry));
  });
  const pattern = new RegExp(`^(?:${patterns.join("|") || "(?!)"})`);
  return (file) => pattern.test(portablePath(root, file));
}

/** Tools see the real path of a file, so what an entry reaches through a link is an entry too. */
function linkedEntries(
  root: string,
  { include = DEFAULT_INCLUDE, exclude = [] }: SourceFilter,
): Required<SourceFilter> {
  const [isIncluded, isExcluded] = [matcherOf(root, include), matcherOf(root, exclude)];
  const paths = (entries: string[]): string[] => entries.map((entry) => path.resolve(root, entry));
  const holdsSources = (link: string): boolean =>
    !isExcluded(link) && [link, path.join(link, "any.ts")].some(isIncluded);
  const links = [...findLinks(root).filter(holdsSources), ...paths(include)];
  const outer = links.filter((link) => realPaths([link]).length > 0);
  const targets = realPaths([...outer, ...outer.flatMap(findLinks).filter(holdsSources)]);
  return {
    include: [...new Set(targets)].filter((target) => !isIncluded(path.join(target, "any.ts"))),
    exclude: realPaths(paths(exclude)),
  };
}

export function createSourceMatcher(root: string, filter: SourceFilter): IsSource {
  const { include = DEFAULT_INCLUDE, exclude = [] } = filter;
  const linked = linkedEntries(root, filter);
  const isIncluded = matcherOf(root, [...include, ...linked.include]);
  const isExcluded = matcherOf(root, [...exclude, ...linked.exclude]);
  return (file) => isTypeScript(file) && isIncluded(file) && !isExcluded(file);
}

/** A folder's path relative to each folder above its parent. Its name alone could be that of another folder. */
function suffixesOf(folder: string): string[] {
  const parts = folder.split(path.sep);
  return parts.slice(0, -1).map((_, index) => parts.slice(index).join("/"));
}

/**
 * The same as a regular expression, for tools that take nothing else. Such a tool may have another
 * root than we assume, so an entry matches at any depth. The folders above `root` never count.
 */
export function sourcePattern(root: string, filter: SourceFilter): RegExp {
  const linked = linkedEntries(root, filter);
  const anyOf = (entries: string[], targets: string[]): string => {
    const forms = [
      ...entries.map(
        (entry) =>
          `(?:.*${SEPARATOR})?${patternOf(withoutParents(relativeEntry(root, entry)), !isGlob(root, entry))}`,
      ),
      ...targets
        .flatMap((target) => [withoutParents(portablePath(root, target)), ...suffixesOf(target)])
        .map((suffix) => patternOf(suffix, true)),
    ];
    return forms.join("|") || "(?!)";
  };
  const roots =
    suffixesOf(root)
      .map((suffix) => literal(`${suffix}/`))
      .join("|") || "(?!)";
  const [included, excluded] = [
    anyOf(filter.include ?? DEFAULT_INCLUDE, linked.include),
    anyOf(filter.exclude ?? [], linked.exclude),
  ];
  return new RegExp(`^(?:${roots}|(?!${roots}))(?!${excluded})(?=${included}).*(?<!\\.d)\\.ts$`);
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

/** Splits a module id or a request into its path and its query. A folder's name may have a `?` too. */
export function splitQuery(request: string): [path: string, query: string] {
  const start = request.lastIndexOf("?");
  const [file, query] = [request.slice(0, start), request.slice(start)];
  const isInPath = /[\\/]/.test(query) && !query.includes("=") && !file.endsWith(".ts");
  return start < 0 || isInPath ? [request, ""] : [file, query];
}
