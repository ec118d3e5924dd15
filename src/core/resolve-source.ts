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
/** The fields of package.json that can name a source, in order of priority. */
const MANIFEST_RULES: ResolveRules[] = [
  byExports("assemblyscript", "asc"),
  { ...ASC_RULES, mainFields: ["ascMain"] },
  byExports("import"),
  byExports("types"),
  { ...ASC_RULES, mainFields: ["main"] },
];

function* attempts(request: string, relative: boolean): Generator<[ResolveRules, string]> {
  // Plain asc's candidates come first. The unchanged request is tried too, so that an alias can
  // match.
  const stem = request.replace(/\/$/, "");
  if (stem === request && !/(^|\/)\.\.?$/.test(request)) yield [ASC_RULES, request];
  if (stem === request) yield [ASC_RULES, `${stem}.ts`];
  yield [ASC_RULES, `${stem}/index.ts`];
  if (relative) yield [ASC_RULES, `${stem}.d.ts`];
  if (stem.endsWith(".js")) yield [ASC_RULES, stem.replace(/\.js$/, ".ts")];
  if (relative) return;
  for (const rules of MANIFEST_RULES) yield [rules, stem];
  yield [ASC_RULES, stem.replace(/^(@[^/]+\/)?[^/]+/, "$&/assembly")];
}

/**
 * Resolves an import to an AssemblyScript file, never to a package's JavaScript. `more` overrides
 * parts of the rules.
 */
export async function resolveSource(
  context: BuildContext,
  request: string,
  folder: string,
  more?: Partial<ResolveRules>,
): Promise<string | null> {
  const relative = /^\.\.?(\/|$)/.test(request);
  let failure: unknown;
  for (const [rules, candidate] of attempts(request, relative)) {
    const file = await context
      .resolve(more ? { ...rules, ...more } : rules, candidate, folder)
      .catch((error: unknown) => {
        // Another candidate may not need the file that is broken.
        failure ??= error;
        return null;
      });
    // A package's .d.ts describes its JavaScript.
    if (file?.endsWith(".ts") && (relative || !file.endsWith(".d.ts"))) return file;
    // Rspack does not add the paths of a failed resolution as dependencies.
    if (relative && candidate.endsWith(".ts"))
      context.addDependency("missing", path.join(folder, candidate));
  }
  if (failure) throw failure;
  return null;
}
