import path from "node:path";
import type { BuildContext, ResolveRules } from "./build-context.js";

const ASC_RULES: ResolveRules = {
  conditionNames: [],
  exportsFields: [],
  mainFields: [],
  mainFiles: ["index"],
  extensions: [".ts"],
};
const byExports = (...conditionNames: string[]): ResolveRules => ({
  ...ASC_RULES,
  exportsFields: ["exports"],
  conditionNames,
});
/** What a package says of itself, in the order that it is believed. */
const BY_MANIFEST: ResolveRules[] = [
  byExports("assemblyscript", "asc"),
  { ...ASC_RULES, mainFields: ["ascMain"] },
  byExports("import"),
  byExports("types"),
  { ...ASC_RULES, mainFields: ["main"] },
];

function* attempts(request: string, relative: boolean): Generator<[ResolveRules, string]> {
  // What plain asc finds comes first. The request as it stands also lets an alias match.
  const stem = request.replace(/\/$/, "");
  if (stem === request && !/(^|\/)\.\.?$/.test(request)) yield [ASC_RULES, request];
  if (stem === request) yield [ASC_RULES, `${stem}.ts`];
  yield [ASC_RULES, `${stem}/index.ts`];
  if (relative) yield [ASC_RULES, `${stem}.d.ts`];
  if (stem.endsWith(".js")) yield [ASC_RULES, stem.replace(/\.js$/, ".ts")];
  if (relative) return;
  for (const rules of BY_MANIFEST) yield [rules, stem];
  yield [ASC_RULES, stem.replace(/^(@[^/]+\/)?[^/]+/, "$&/assembly")];
}

/**
 * Finds the AssemblyScript file that an import means. It is never a package's JavaScript. `more`
 * adds to the rules.
 */
export async function resolveSource(
  context: BuildContext,
  request: string,
  folder: string,
  more?: Partial<ResolveRules>,
): Promise<string | null> {
  const relative = /^\.\.?(\/|$)/.test(request);
  for (const [rules, candidate] of attempts(request, relative)) {
    const file = await context.resolve(more ? { ...rules, ...more } : rules, candidate, folder);
    // A package's .d.ts describes its JavaScript.
    if (file?.endsWith(".ts") && (relative || !file.endsWith(".d.ts"))) return file;
    // Rspack does not register what a failed look-up has missed.
    if (relative && candidate.endsWith(".ts"))
      context.addDependency("missing", path.join(folder, candidate));
  }
  return null;
}
