import { existsSync } from "node:fs";
import path from "node:path";
import { UserError } from "../../common/errors.js";
import { writeAtomically } from "../../common/write-atomically.js";
import { declarationPath } from "../../core/declaration-file.js";
import { createSourceMatcher } from "../../core/standalone/sources.js";
import { foldersAbove, portablePath } from "../../text/paths.js";
import { adviceFor, adviceForGenerated } from "./advice.js";
import { walk } from "./find-sources.js";
import { planTsconfigChanges, type Project } from "./tsconfig-changes.js";
import { runTypes, type TypesCommand } from "./types-command.js";

async function readProject({ root, filter }: TypesCommand): Promise<Project> {
  const isSource = createSourceMatcher(root, filter);
  const { files } = await walk(root, isSource);
  const sources = files.filter(isSource).sort();
  const isIncluded = createSourceMatcher(root, { include: filter.include });
  /** The outermost folder below the root in which any `.ts` file would be a source. */
  const folderOf = (source: string): string | undefined =>
    foldersAbove(path.dirname(source)).findLast(
      (folder) => folder.startsWith(root + path.sep) && isIncluded(path.join(folder, "any.ts")),
    );
  const folders = [...new Set(sources.flatMap((source) => folderOf(source) ?? []))];
  return {
    root,
    files,
    sources,
    folders,
    looseSources: sources.filter((source) => !folderOf(source)),
  };
}

/** Runs `asc-loader init`, and returns whether all went well. */
export async function runInit(command: TypesCommand, isDryRun: boolean): Promise<boolean> {
  const { root, filter, options } = command;
  const project = await readProject(command);
  if (project.sources.length === 0) {
    throw new UserError(
      `Found no AssemblyScript in ${root}. Put a .ts file in a folder named assembly, such as src/assembly/index.ts, and run this again.`,
    );
  }

  // Every change is planned before any is written, so that an error leaves the project as it was.
  const planned = planTsconfigChanges(project);
  const changes = planned.filter(({ isGenerated }) => !isGenerated);
  const generated = planned.filter(({ isGenerated }) => isGenerated);
  const places = [...project.folders, ...project.looseSources].map((place) =>
    portablePath(root, place),
  );
  const advice = [
    ...generated.map(adviceForGenerated),
    ...adviceFor(root, places, filter, options),
  ];
  for (const { file, name, bytes, notes } of changes) {
    if (!isDryRun) writeAtomically(file, bytes);
    console.log(`${isDryRun ? "Would change" : "Changed"} ${name}: ${notes.join("; ")}`);
  }

  // A declaration that exists may have been written with other options. It stays, unless some are given.
  const hasOptions = options.exportType === "named" || options.sync;
  const skips = (source: string): boolean => !hasOptions && existsSync(declarationPath(source));
  const { ok, written } = await runTypes({ ...command, skips, isDryRun });
  if (ok && planned.length + written === 0) console.log("TypeScript is already set up.");
  if (written > 0 && !isDryRun)
    console.log(
      "Commit the declarations, so that a fresh clone type-checks. Git can ignore *.wasm.d.ts.map.",
    );
  for (const paragraph of advice) console.log(`\n${paragraph}`);
  return ok;
}
