import { existsSync } from "node:fs";
import { messageOf } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { buildDeclaration } from "../../core/build-module.js";
import {
  compareDeclaration,
  type Declaration,
  declarationPath,
  updateDeclaration,
  updateMap,
} from "../../core/declaration-file.js";
import { relativeName } from "../../core/files.js";
import {
  combineErrors,
  createDiskContext,
  type DiskContext,
  warningsAndLogsOf,
} from "../../core/standalone/disk-context.js";
import { checkInclude, filesMatching } from "../../core/standalone/sources.js";
import { findTsconfigs } from "../../core/tsconfig.js";
import type { SourceFilter } from "../../options/integration-options.js";
import type { LoaderOptions } from "../../options/types.js";
import { findEntries } from "./find-sources.js";

export interface TypesCommand {
  root: string;
  /** If this is empty, the entry files are searched for. */
  files: string[];
  filter: SourceFilter;
  options: LoaderOptions;
  check: boolean;
  /** For `init`: the entry files to leave as they are, and whether to only say what would be written. */
  skips?(file: string): boolean;
  isDryRun?: boolean;
  session: Session;
}

type Result = { context: DiskContext } & ({ declaration: Declaration } | { error: unknown });

async function declare(context: DiskContext, options: LoaderOptions): Promise<Result> {
  try {
    if (!existsSync(context.file))
      return { context, error: `Cannot find ${relativeName(context, context.file)}.` };
    return {
      context,
      declaration: await buildDeclaration(context, await context.readFile(context.file), options),
    };
  } catch (error) {
    return { context, error: combineErrors(context, error) };
  }
}

/** Writes or checks one declaration. Returns an error message if it is not up to date. */
async function writeOrCheck(
  result: Result,
  { options, check, isDryRun }: TypesCommand,
  onWritten: () => void,
): Promise<string | undefined> {
  if ("error" in result) return messageOf(result.error);
  const { context, declaration } = result;
  const file = declarationPath(context.file);
  const name = relativeName(context, file);
  const state = await compareDeclaration(file, declaration.text);
  // A watch has to notice if the file is deleted.
  context.addDependency("file", file);
  if (state === "current")
    return check || isDryRun ? undefined : void (await updateMap(context, declaration));
  if (!check) {
    const isWritten = isDryRun || (await updateDeclaration(context, declaration, options));
    if (!isWritten) return `${name} is not up to date.`;
    console.log(`${isDryRun ? "Would write" : "Wrote"} ${name}`);
    return void onWritten();
  }
  if (state === "foreign") return `${name} was not written by asc-loader.`;
  return `${name} is ${state}. Run asc-loader types.`;
}

interface TypesResult {
  ok: boolean;
  /** The paths that the run has looked at. */
  paths: Set<string>;
  /** How many declarations it has written. */
  written: number;
}

/** One run of `asc-loader types`. */
export async function runTypes(command: TypesCommand): Promise<TypesResult> {
  const { root, session, options, filter, skips } = command;
  const tsconfigs = findTsconfigs(root);
  const searched = command.files.length === 0;
  // A shell on Windows, and one that is given quotes, passes a glob on as it is.
  const expand = (file: string): string[] => {
    const matches = existsSync(file) ? [] : filesMatching(root, file).sort();
    return matches.length > 0 ? matches : [file];
  };
  const files = searched
    ? await findEntries(root, filter, tsconfigs)
    : [...new Set(command.files.flatMap(expand))];
  for (const warning of searched ? checkInclude(root, filter) : [])
    console.error(`asc-loader: warning: ${warning}`);
  if (files.length === 0)
    console.error(
      "Found no .ts file in a folder named assembly. Pass the source files as arguments.",
    );

  const contexts = files.map((file) =>
    createDiskContext({ root, file, query: "", mode: "development", session, tsconfigs }),
  );
  const results = await Promise.all(contexts.map((context) => declare(context, options)));
  // A `lib` file or a custom runtime is part of another module, although nothing imports it.
  const isPart = ({ context: { file } }: Result): boolean =>
    searched &&
    !existsSync(declarationPath(file)) &&
    contexts.some((other) => other.file !== file && other.dependencies.has(file));
  const entries = results.every(isPart) ? results : results.filter((result) => !isPart(result));
  const wanted = entries.filter(({ context }) => !skips?.(context.file));

  const errors = new Set<string>();
  let written = 0;
  for (const result of wanted) {
    const problem = await writeOrCheck(result, command, () => written++);
    for (const message of warningsAndLogsOf(result.context)) console.error(message);
    if (problem && !errors.has(problem)) console.error(`${problem}\n`);
    if (problem) errors.add(problem);
  }
  const paths = new Set(
    contexts.flatMap((context) => [context.file, ...context.dependencies.keys()]),
  );
  return { ok: files.length > 0 && errors.size === 0, paths, written };
}
