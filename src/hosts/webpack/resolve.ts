import path from "node:path";
import type { Context } from "./context.js";

type ResolveOptions = NonNullable<Parameters<Context["getResolve"]>[0]>;

/** Starts from nothing of the user's settings for JavaScript but aliases, folders and symlinks. */
const BARE: ResolveOptions = {
  dependencyType: "assemblyscript",
  aliasFields: [],
  exportsFields: [],
  mainFields: [],
  mainFiles: ["index"],
  extensions: [".ts"],
  fullySpecified: false,
};

const AS_ASC_DOES = BARE;
const byExports = (...conditionNames: string[]): ResolveOptions => ({
  ...BARE,
  exportsFields: ["exports"],
  conditionNames,
});
/** What a package says of itself, in the order that it is believed. */
const BY_MANIFEST: ResolveOptions[] = [
  byExports("assemblyscript", "asc"),
  { ...BARE, mainFields: ["ascMain"] },
  byExports("import"),
  byExports("types"),
  { ...BARE, mainFields: ["main"] },
];

export const TRANSFORM: ResolveOptions = {
  ...BARE,
  exportsFields: ["exports"],
  conditionNames: ["node", "require", "import"],
  mainFields: ["main"],
  extensions: [".js", ".mjs", ".cjs"],
};

export const JSON_FILE: ResolveOptions = {
  ...BARE,
  extensions: [".json"],
  mainFiles: ["asconfig"],
};

/** A path as a request, in which a bare `#` or `?` would start a fragment or a query. */
export function escapeRequest(request: string): string {
  return request.replace(/(?<!^)#|\?/g, "\0$&");
}

/** Resolves with webpack's resolver, which also registers every place that it looks at. */
export function resolveWith(
  loader: Context,
  options: ResolveOptions,
  request: string,
  folder: string,
): Promise<string | null> {
  return new Promise((resolve) => {
    loader.getResolve(options)(folder, escapeRequest(request), (error, file) => {
      resolve(!error && typeof file === "string" ? file.replace(/[\0\u200b]([#?])/g, "$1") : null);
    });
  });
}

function* attempts(request: string, relative: boolean): Generator<[ResolveOptions, string]> {
  // What plain asc finds comes first. The request as it stands also lets an alias match.
  const stem = request.replace(/\/$/, "");
  if (stem === request && !/(^|\/)\.\.?$/.test(request)) yield [AS_ASC_DOES, request];
  if (stem === request) yield [AS_ASC_DOES, `${stem}.ts`];
  yield [AS_ASC_DOES, `${stem}/index.ts`];
  if (relative) yield [AS_ASC_DOES, `${stem}.d.ts`];
  if (stem.endsWith(".js")) yield [AS_ASC_DOES, stem.replace(/\.js$/, ".ts")];
  if (relative) return;
  for (const options of BY_MANIFEST) yield [options, stem];
  yield [AS_ASC_DOES, stem.replace(/^(@[^/]+\/)?[^/]+/, "$&/assembly")];
}

/** Finds the AssemblyScript file that an import means. It is never a package's JavaScript. */
export async function resolveSource(
  loader: Context,
  request: string,
  folder: string,
): Promise<string | null> {
  const relative = /^\.\.?(\/|$)/.test(request);
  for (const [options, candidate] of attempts(request, relative)) {
    const file = await resolveWith(loader, options, candidate, folder);
    // A package's .d.ts describes its JavaScript.
    if (file?.endsWith(".ts") && (relative || !file.endsWith(".d.ts"))) return file;
    // Rspack does not register what a failed look-up has missed.
    if (relative && candidate.endsWith(".ts"))
      loader.addMissingDependency(path.join(folder, candidate));
  }
  return null;
}
