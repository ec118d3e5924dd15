import fs from "node:fs/promises";
import path from "node:path";
import { declarationPath } from "../../core/declaration-file.js";
import { readText } from "../../core/files.js";
import { resolveSource } from "../../core/resolve-source.js";
import { createDiskContext } from "../../core/standalone/disk-context.js";
import { isSource } from "../../core/standalone/sources.js";

/** A comment, a request after `from` or `import`, or another string, whichever starts first. */
const TOKENS =
  /\/\/.*|\/\*[^]*?\*\/|\b(?:from|import)\s*["']([^"'\n]+)["']|(["'`])(?:\\[^]|(?!\2)[^\\])*\2/g;

/** Lists a project's folders and files, except node_modules and hidden folders. */
export async function walk(folder: string): Promise<{ folders: string[]; files: string[] }> {
  const found = { folders: [folder], files: [] as string[] };
  for (const entry of await fs.readdir(folder, { withFileTypes: true }).catch(() => [])) {
    const full = path.join(folder, entry.name);
    if (!entry.isDirectory()) found.files.push(full);
    else if (entry.name !== "node_modules" && !entry.name.startsWith(".")) {
      const below = await walk(full);
      found.folders = found.folders.concat(below.folders);
      found.files = found.files.concat(below.files);
    }
  }
  return found;
}

async function importsOf(
  root: string,
  file: string,
  tsconfig?: string,
): Promise<(string | null)[]> {
  const context = createDiskContext({ root, file, query: "", mode: undefined, tsconfig });
  // An unreadable file, or an import that does not resolve, is reported when it is compiled.
  const text = (await readText(context, file).catch(() => null)) ?? "";
  const requests = [...text.matchAll(TOKENS)].flatMap(([, request]) => request ?? []);
  return Promise.all(
    requests.map((request) =>
      resolveSource(context, request, path.dirname(file)).catch(() => null),
    ),
  );
}

/**
 * Finds the entry files: the sources that no other source imports, one file of each import cycle
 * that nothing imports, and any source that already has a declaration.
 */
export async function findEntries(root: string, tsconfig?: string): Promise<string[]> {
  const { files } = await walk(root);
  const sources = files.filter((file) => isSource(root, file)).sort();
  const imports = new Map<string | null, (string | null)[]>();
  for (const file of sources) imports.set(file, await importsOf(root, file, tsconfig));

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
