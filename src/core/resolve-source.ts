import path from "node:path";
import type { Host, ResolveRules } from "./build-context.js";

const AS_ASC_DOES: ResolveRules = {
  conditionNames: [],
  exportsFields: [],
  mainFields: [],
  mainFiles: ["index"],
  extensions: [".ts"],
};
const byExports = (...conditionNames: string[]): ResolveRules => ({
  ...AS_ASC_DOES,
  exportsFields: ["exports"],
  conditionNames,
});
/** What a package says of itself, in the order that it is believed. */
const BY_MANIFEST: ResolveRules[] = [
  byExports("assemblyscript", "asc"),
  { ...AS_ASC_DOES, mainFields: ["ascMain"] },
  byExports("import"),
  byExports("types"),
  { ...AS_ASC_DOES, mainFields: ["main"] },
];

function* attempts(request: string, relative: boolean): Generator<[ResolveRules, string]> {
  // What plain asc finds comes first. The request as it stands also lets an alias match.
  const stem = request.replace(/\/$/, "");
  if (stem === request && !/(^|\/)\.\.?$/.test(request)) yield [AS_ASC_DOES, request];
  if (stem === request) yield [AS_ASC_DOES, `${stem}.ts`];
  yield [AS_ASC_DOES, `${stem}/index.ts`];
  if (relative) yield [AS_ASC_DOES, `${stem}.d.ts`];
  if (stem.endsWith(".js")) yield [AS_ASC_DOES, stem.replace(/\.js$/, ".ts")];
  if (relative) return;
  for (const rules of BY_MANIFEST) yield [rules, stem];
  yield [AS_ASC_DOES, stem.replace(/^(@[^/]+\/)?[^/]+/, "$&/assembly")];
}

/**
 * Finds the AssemblyScript file that an import means. It is never a package's JavaScript. `more`
 * adds to the rules.
 */
export async function resolveSource(
  host: Host,
  request: string,
  folder: string,
  more?: Partial<ResolveRules>,
): Promise<string | null> {
  const relative = /^\.\.?(\/|$)/.test(request);
  for (const [rules, candidate] of attempts(request, relative)) {
    const file = await host.resolve(more ? { ...rules, ...more } : rules, candidate, folder);
    // A package's .d.ts describes its JavaScript.
    if (file?.endsWith(".ts") && (relative || !file.endsWith(".d.ts"))) return file;
    // Rspack does not register what a failed look-up has missed.
    if (relative && candidate.endsWith(".ts")) host.depend("missing", path.join(folder, candidate));
  }
  return null;
}
