import { existsSync } from "node:fs";
import path from "node:path";
import { messageOf } from "../../common/errors.js";
import type { Session } from "../../core/build-context.js";
import { buildDeclaration } from "../../core/build-module.js";
import {
  compareDeclaration,
  declarationPath,
  updateDeclaration,
} from "../../core/declaration-file.js";
import { relativeName } from "../../core/files.js";
import {
  combineErrors,
  createDiskContext,
  type DiskContext,
  warningsAndLogsOf,
} from "../../core/standalone/disk-context.js";
import type { LoaderOptions } from "../../options/types.js";
import { findEntries } from "./find-sources.js";

export interface TypesCommand {
  root: string;
  /** If this is empty, the entry files are searched for. */
  files: string[];
  options: LoaderOptions;
  check: boolean;
  session: Session;
}

type Result = { context: DiskContext } & ({ text: string } | { error: unknown });

async function declare(context: DiskContext, options: LoaderOptions): Promise<Result> {
  try {
    if (!existsSync(context.file))
      return { context, error: `Cannot find ${relativeName(context, context.file)}.` };
    return {
      context,
      text: await buildDeclaration(context, await context.readFile(context.file), options),
    };
  } catch (error) {
    return { context, error: combineErrors(context, error) };
  }
}

/** Writes or checks one declaration. Returns an error message if it is not up to date. */
async function writeOrCheck(
  result: Result,
  { options, check }: TypesCommand,
): Promise<string | undefined> {
  if ("error" in result) return messageOf(result.error);
  const { context, text } = result;
  const file = declarationPath(context.file);
  const name = relativeName(context, file);
  if (!check) {
    context.onFileWritten = () => console.log(`Wrote ${name}`);
    return (await updateDeclaration(context, text, options))
      ? undefined
      : `${name} is not up to date.`;
  }
  const state = await compareDeclaration(file, text);
  if (state === "foreign") return `${name} was not written by asc-loader.`;
  return state === "current" ? undefined : `${name} is ${state}. Run asc-loader types.`;
}

/**
 * One run of `asc-loader types`. Returns whether all went well, and the paths that it looked at.
 */
export async function runTypes(
  command: TypesCommand,
): Promise<{ ok: boolean; paths: Set<string> }> {
  const { root, session, options } = command;
  const tsconfig = [path.join(root, "tsconfig.json")].find((file) => existsSync(file));
  const searched = command.files.length === 0;
  const files = searched ? await findEntries(root, tsconfig) : command.files;
  if (files.length === 0)
    console.error("Found no .ts file in a folder named assembly. Name the sources.");

  const contexts = files.map((file) =>
    createDiskContext({ root, file, query: "", mode: "development", session, tsconfig }),
  );
  const results = await Promise.all(contexts.map((context) => declare(context, options)));
  // A `lib` file or a custom runtime is part of another module, although nothing imports it.
  const isPart = ({ context: { file } }: Result): boolean =>
    searched &&
    !existsSync(declarationPath(file)) &&
    contexts.some((other) => other.file !== file && other.dependencies.has(file));
  const wanted = results.every(isPart) ? results : results.filter((result) => !isPart(result));

  const errors = new Set<string>();
  for (const result of wanted) {
    const problem = await writeOrCheck(result, command);
    for (const message of warningsAndLogsOf(result.context)) console.error(message);
    if (problem && !errors.has(problem)) console.error(`${problem}\n`);
    if (problem) errors.add(problem);
  }
  const paths = new Set(
    contexts.flatMap((context) => [context.file, ...context.dependencies.keys()]),
  );
  return { ok: files.length > 0 && errors.size === 0, paths };
}
