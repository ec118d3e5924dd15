import { existsSync } from "node:fs";
import path from "node:path";
import {
  compareDeclaration,
  declarationPath,
  keepDeclaration,
} from "../../core/declaration-file.js";
import { nameOf } from "../../core/files.js";
import type { Session } from "../../core/build-context.js";
import { buildDeclaration } from "../../core/build-module.js";
import type { LoaderOptions } from "../../options/types.js";
import { messageOf } from "../../common/errors.js";
import { asOneError, type DiskHost, diskHost, remarksOf } from "../../core/standalone/disk-context.js";
import { findEntries } from "./find-sources.js";

export interface TypesCommand {
  root: string;
  /** With none, the sources are looked for. */
  files: string[];
  options: LoaderOptions;
  check: boolean;
  session: Session;
}

type Result = { host: DiskHost } & ({ text: string } | { error: unknown });

async function declare(host: DiskHost, options: LoaderOptions): Promise<Result> {
  try {
    if (!existsSync(host.file)) return { host, error: `Cannot find ${nameOf(host, host.file)}.` };
    return { host, text: await buildDeclaration(host, await host.readFile(host.file), options) };
  } catch (error) {
    return { host, error: asOneError(host, error) };
  }
}

/** Writes or checks one declaration. Gives what is wrong with it, if anything is. */
async function settle(
  result: Result,
  { options, check }: TypesCommand,
): Promise<string | undefined> {
  if ("error" in result) return messageOf(result.error);
  const { host, text } = result;
  const file = declarationPath(host.file);
  const name = nameOf(host, file);
  if (!check) {
    host.wrote = () => console.log(`Wrote ${name}`);
    return (await keepDeclaration(host, text, options)) ? undefined : `${name} is not up to date.`;
  }
  const state = await compareDeclaration(file, text);
  if (state === "foreign") return `${name} was not written by asc-loader.`;
  return state === "current" ? undefined : `${name} is ${state}. Run asc-loader types.`;
}

/** One run of `asc-loader types`. Gives whether all went well, and the paths that it looked at. */
export async function runTypes(
  command: TypesCommand,
): Promise<{ ok: boolean; paths: Set<string> }> {
  const { root, session, options } = command;
  const tsconfig = [path.join(root, "tsconfig.json")].find((file) => existsSync(file));
  const searched = command.files.length === 0;
  const files = searched ? await findEntries(root, tsconfig) : command.files;
  if (files.length === 0)
    console.error("Found no .ts file in a folder named assembly. Name the sources.");

  const hosts = files.map((file) =>
    diskHost({ root, file, query: "", mode: "development", session, tsconfig }),
  );
  const results = await Promise.all(hosts.map((host) => declare(host, options)));
  // A `lib` file or a custom runtime is part of another module, although nothing imports it.
  const isPart = ({ host: { file } }: Result): boolean =>
    searched &&
    !existsSync(declarationPath(file)) &&
    hosts.some((other) => other.file !== file && other.dependencies.has(file));
  const wanted = results.every(isPart) ? results : results.filter((result) => !isPart(result));

  const faults = new Set<string>();
  for (const result of wanted) {
    const fault = await settle(result, command);
    for (const remark of remarksOf(result.host)) console.error(remark);
    if (fault && !faults.has(fault)) console.error(`${fault}\n`);
    if (fault) faults.add(fault);
  }
  const paths = new Set(hosts.flatMap((host) => [host.file, ...host.dependencies.keys()]));
  return { ok: files.length > 0 && faults.size === 0, paths };
}
