import { statSync } from "node:fs";
import fs from "node:fs/promises";
import path from "node:path";
import { declarationPath } from "../../core/declaration-file.js";
import { readText } from "../../core/files.js";
import { resolveSource } from "../../core/resolve-source.js";
import { createDiskContext } from "../../core/standalone/disk-context.js";
import { realPaths } from "../../core/standalone/links.js";
import { createSourceMatcher, type IsSource } from "../../core/standalone/sources.js";
import type { SourceFilter } from "../../options/integration-options.js";

/** The start of a comment or a string, with the `from` or `import` before it if there is one. */
const TOKEN_START = /\/[/*]|(\b(?:from|import)\s*)?["'`]/g;

/** Returns the index after a comment or string. A regular expression would overflow on a long one. */
function endOfToken(text: string, opening: string, start: number): number {
  const closing = { "//": "\n", "/*": "*/" }[opening];
  if (closing) return (text.indexOf(closing, start) + 1 || text.length) + closing.length - 1;
  let index = start;
  while (index < text.length && text[index] !== opening.at(-1))
    index += text[index] === "\\" ? 2 : 1;
  return index + 1;
}

function requestsIn(text: string): string[] {
  const [pattern, requests] = [new RegExp(TOKEN_START), [] as string[]];
  for (let match; (match = pattern.exec(text));) {
    const start = pattern.lastIndex;
    pattern.lastIndex = endOfToken(text, match[0], start);
    if (match[1]) requests.push(text.slice(start, pattern.lastIndex - 1));
  }
  return requests;
}

/**
 * Lists a project's folders and files, except node_modules and hidden folders. It follows a link to a
 * folder of sources, but no link inside that.
 */
export async function walk(
  folder: string,
  isSource?: IsSource,
): Promise<{ folders: string[]; files: string[] }> {
  const found = { folders: [folder], files: [] as string[] };
  for (const entry of await fs.readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const full = path.join(folder, entry.name);
    const isLinked =
      entry.isSymbolicLink() &&
      isSource?.(path.join(full, "any.ts")) &&
      statSync(full, { throwIfNoEntry: false })?.isDirectory();
    if (!entry.isDirectory() && !isLinked) found.files.push(full);
    else if (entry.name !== "node_modules" && !entry.name.startsWith(".")) {
      const below = await walk(full, isLinked ? undefined : isSource);
      found.folders = found.folders.concat(below.folders);
      found.files = found.files.concat(below.files);
    }
  }
  return found;
}

async function importsOf(
  root: string,
  file: string,
  tsconfigs: string[],
): Promise<(string | null)[]> {
  const context = createDiskContext({ root, file, query: "", mode: undefined, tsconfigs });
  // An unreadable file, or an import that does not resolve, is reported when it is compiled.
  const text = (await readText(context, file).catch(() => null)) ?? "";
  return Promise.all(
    requestsIn(text).map((request) =>
      resolveSource(context, request, path.dirname(file)).catch(() => null),
    ),
  );
}

/**
 * Finds the entry files: the sources that no other source imports, one file of each import cycle
 * that nothing imports, and any source that already has a declaration.
 */
export async function findEntries(
  root: string,
  filter: SourceFilter,
  tsconfigs: string[],
): Promise<string[]> {
  const isSource = createSourceMatcher(root, filter);
  const found = (await walk(root, isSource)).files;
  // A source has one declaration, beside its real path.
  const files = [...new Set(found.map((file) => (isSource(file) && realPaths([file])[0]) || file))];
  const sources = files.filter(isSource).sort();
  const imports = new Map<string | null, (string | null)[]>();
  for (const file of sources) imports.set(file, await importsOf(root, file, tsconfigs));

  const reachedFrom = (file: string): Set<string | null> => {
    const reached = new Set(imports.get(file));
    for (const next of reached) imports.get(next)?.forEach((further) => reached.add(further));
    return reached;
  };
  const reach = new Map(sources.map((file) => [file, reachedFrom(file)]));
  const isPartOf = (file: string, other: string): boolean =>
    other !== file &&
    Boolean(reach.get(other)?.has(file)) &&
    (!reach.get(file)?.has(other) || isPreferred(other, file));
  return sources.filter(
    (file) =>
      files.includes(declarationPath(file)) || !sources.some((other) => isPartOf(file, other)),
  );
}

/** Of two files that import each other, the likelier entry. */
function isPreferred(file: string, other: string): boolean {
  const [isIndex, otherIsIndex] = [file, other].map((name) => path.basename(name) === "index.ts");
  return isIndex === otherIsIndex ? file < other : isIndex;
}
