// Works out what `init` changes in a project's TypeScript configuration. It writes nothing.
import fs from "node:fs";
import path from "node:path";
import { createFilesMatcher, type TsConfigJsonResolved } from "get-tsconfig";
import { messageOf, UserError } from "../../common/errors.js";
import { findTsconfigs, resolveTsconfig } from "../../core/tsconfig.js";
import { portablePath } from "../../text/paths.js";
import { ConfigFile } from "./config-file.js";

export interface Project {
  root: string;
  files: string[];
  sources: string[];
  /** The folders that have nothing but AssemblyScript, and the sources that lie outside those. */
  folders: string[];
  looseSources: string[];
}

const SUFFIX = ".wasm.d";
const STANDARD_TYPES = "assemblyscript/std/assembly.json";
const DECORATOR_TYPES = "asc-loader/assembly.json";
const DECLARATIONS = "**/*.wasm.d.ts";

const FOLDER_CONFIG = `{
  "extends": ["${STANDARD_TYPES}", "${DECORATOR_TYPES}"],
  "include": ["**/*.ts"],
  "exclude": ["${DECLARATIONS}"]
}
`;

function resolveConfig(root: string, file: string): TsConfigJsonResolved {
  try {
    const config = resolveTsconfig(file);
    const { include, exclude, compilerOptions } = config;
    if (
      ![include, exclude, compilerOptions?.moduleSuffixes].every((list) =>
        Array.isArray(list ?? []),
      )
    )
      throw new Error('"include", "exclude" and "moduleSuffixes" must be lists.');
    const isForJavaScript = path.basename(file) === "jsconfig.json";
    return isForJavaScript
      ? { ...config, compilerOptions: { allowJs: true, ...compilerOptions } }
      : config;
  } catch (error) {
    throw new UserError(`${portablePath(root, file)}: ${messageOf(error)}`);
  }
}

/** Has one of the project's configurations read the declarations in place of the sources. */
function changeProjectConfig(
  { root, files, sources, folders, looseSources }: Project,
  file: string,
): ConfigFile {
  const change = new ConfigFile(root, file);
  const config = resolveConfig(root, file);
  const matcher = createFilesMatcher({ path: file, config });
  const checks = (other: string): boolean => Boolean(matcher(other));
  const isApplication = (other: string): boolean =>
    /\.[cm]?[jt]sx?$/.test(other) &&
    !/\.(config\.\w+|d\.ts)$/.test(other) &&
    !sources.includes(other);
  const isOwn = folders.some((folder) => file.startsWith(folder + path.sep));
  if (
    isOwn ||
    !files.some((other) => checks(other) && (isApplication(other) || sources.includes(other)))
  )
    return change;

  const suffixes = config.compilerOptions?.moduleSuffixes ?? [];
  if (!suffixes.includes(SUFFIX)) {
    // An empty list means no suffix, and any other list has to say so.
    const after = suffixes.length === 0 ? [""] : [];
    change.add(["compilerOptions", "moduleSuffixes"], {
      before: [SUFFIX],
      after,
      inherited: suffixes,
    });
  }
  const excluded = [...folders, ...looseSources]
    .filter((place) =>
      sources.some(
        (source) => checks(source) && `${source}${path.sep}`.startsWith(place + path.sep),
      ),
    )
    .map((place) => portablePath(path.dirname(file), place));
  // The resolved list has what TypeScript excludes by default, such as `outDir`.
  if (excluded.length > 0)
    change.add(["exclude"], { after: excluded, inherited: config.exclude ?? [] });
  return change;
}

/** Gives the editor AssemblyScript's types, and those of `@js`, inside one assembly folder. */
function changeFolderConfig(root: string, folder: string): ConfigFile {
  const file = path.join(folder, "tsconfig.json");
  const isNew = !fs.existsSync(file);
  const change = new ConfigFile(root, file, isNew ? FOLDER_CONFIG : undefined);
  if (isNew) change.notes.push("created, for the editor");
  const bases = change.listAt(["extends"]) ?? [];
  const before = bases.every((base) => base === DECORATOR_TYPES) ? [STANDARD_TYPES] : [];
  const after = bases.includes(DECORATOR_TYPES) ? [] : [DECORATOR_TYPES];
  if (before.length + after.length > 0) change.add(["extends"], { before, after });
  if (!change.listAt(["exclude"])?.includes(DECLARATIONS))
    change.add(["exclude"], { after: [DECLARATIONS] });
  return change;
}

export function planTsconfigChanges(project: Project): ConfigFile[] {
  const { root, folders } = project;
  const tsconfigs = findTsconfigs(root);
  const configs =
    tsconfigs.length > 0 ? tsconfigs : findTsconfigs(path.join(root, "jsconfig.json"));
  return [
    ...configs.map((file) => changeProjectConfig(project, file)),
    ...folders.map((folder) => changeFolderConfig(root, folder)),
  ].filter(({ notes }) => notes.length > 0);
}
