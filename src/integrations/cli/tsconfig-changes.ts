// Works out what `init` changes in a project's TypeScript configuration. It writes nothing.
import { isUtf8 } from "node:buffer";
import fs from "node:fs";
import path from "node:path";
import { createFilesMatcher, parseTsconfig, type TsConfigJsonResolved } from "get-tsconfig";
import { type ParseError, parse, printParseErrorCode } from "jsonc-parser";
import { messageOf, UserError } from "../../common/errors.js";
import { findTsconfigs, normalizeTsconfig } from "../../core/tsconfig.js";
import { portablePath } from "../../text/paths.js";
import { addToList } from "./edit-json.js";

export interface Change {
  file: string;
  text: string;
  /** What has changed, for the user. */
  notes: string[];
}

export interface Project {
  root: string;
  files: string[];
  sources: string[];
  /** The folders that have nothing but AssemblyScript, and the sources that lie outside those. */
  folders: string[];
  looseSources: string[];
}

const SUFFIX = ".wasm.d";
const DECORATOR_TYPES = "asc-loader/assembly.json";

const FOLDER_CONFIG = `{
  "extends": ["assemblyscript/std/assembly.json", "${DECORATOR_TYPES}"],
  "include": ["**/*.ts"],
  "exclude": ["**/*.wasm.d.ts"]
}
`;

/** Reads a configuration, and throws if an edit could damage it. */
function readChecked(root: string, file: string): string {
  const bytes = fs.readFileSync(file);
  const name = portablePath(root, file);
  if (!isUtf8(bytes))
    throw new UserError(`${name} is not UTF-8, so it cannot be edited. Save it as UTF-8.`);
  const text = bytes.toString();
  const [normalized, errors] = [normalizeTsconfig(text), [] as ParseError[]];
  const value: unknown = parse(normalized, errors, { allowTrailingComma: true });
  if (errors.length > 0) {
    const line = normalized.slice(0, errors[0].offset).split("\n").length;
    throw new UserError(
      `${name}:${line} is not valid JSON (${printParseErrorCode(errors[0].error)}).`,
    );
  }
  if (typeof value !== "object" || !value || Array.isArray(value))
    throw new UserError(`${name} must be a JSON object.`);
  return text;
}

function resolveConfig(root: string, file: string): TsConfigJsonResolved {
  try {
    const config = parseTsconfig(file);
    const { include, exclude, compilerOptions } = config;
    if (
      ![include, exclude, compilerOptions?.moduleSuffixes].every((list) =>
        Array.isArray(list ?? []),
      )
    )
      throw new Error('"include", "exclude" and "moduleSuffixes" must be lists.');
    return config;
  } catch (error) {
    throw new UserError(`${portablePath(root, file)}: ${messageOf(error)}`);
  }
}

/** Has one of the project's configurations read the declarations in place of the sources. */
function changeProjectConfig(
  { root, files, sources, folders, looseSources }: Project,
  file: string,
): Change {
  const change: Change = { file, text: readChecked(root, file), notes: [] };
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

  const suffixes = config.compilerOptions?.moduleSuffixes ?? [""];
  if (!suffixes.includes(SUFFIX)) {
    const keys = ["compilerOptions", "moduleSuffixes"];
    change.text = addToList(change.text, keys, [SUFFIX], { inherited: suffixes, atStart: true });
    change.notes.push(`added "${SUFFIX}" to "moduleSuffixes"`);
  }
  const excluded = [...folders, ...looseSources]
    .filter((place) =>
      sources.some(
        (source) => checks(source) && `${source}${path.sep}`.startsWith(place + path.sep),
      ),
    )
    .map((place) => portablePath(path.dirname(file), place));
  if (excluded.length > 0) {
    // The resolved list has what TypeScript excludes by default, such as `outDir`.
    change.text = addToList(change.text, ["exclude"], excluded, {
      inherited: config.exclude ?? [],
    });
    change.notes.push(`added ${excluded.map((name) => `"${name}"`).join(", ")} to "exclude"`);
  }
  return change;
}

/** Gives the editor AssemblyScript's types, and those of `@js`, inside one assembly folder. */
function changeFolderConfig(root: string, folder: string): Change {
  const file = path.join(folder, "tsconfig.json");
  if (!fs.existsSync(file))
    return { file, text: FOLDER_CONFIG, notes: ["created, for the editor"] };
  const change: Change = { file, text: readChecked(root, file), notes: [] };
  const own = parse(normalizeTsconfig(change.text)) as {
    extends?: string | string[];
    exclude?: string[];
  };
  if (![own.extends].flat().includes(DECORATOR_TYPES)) {
    const asList = change.text.replace(/("extends"\s*:\s*)("(?:[^"\\]|\\.)*")/g, "$1[$2]");
    change.text = addToList(asList, ["extends"], [DECORATOR_TYPES], { inherited: [] });
    change.notes.push(`added "${DECORATOR_TYPES}" to "extends"`);
  }
  if (!own.exclude?.includes("**/*.wasm.d.ts")) {
    change.text = addToList(change.text, ["exclude"], ["**/*.wasm.d.ts"], { inherited: [] });
    change.notes.push('added "**/*.wasm.d.ts" to "exclude"');
  }
  return change;
}

export function planTsconfigChanges(project: Project): Change[] {
  return [
    ...findTsconfigs(project.root).map((file) => changeProjectConfig(project, file)),
    ...project.folders.map((folder) => changeFolderConfig(project.root, folder)),
  ].filter(({ notes }) => notes.length > 0);
}
