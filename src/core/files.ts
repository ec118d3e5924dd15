import { messageOf, UserError } from "../common/errors.js";
import { decodeText } from "../text/decode.js";
import { portablePath } from "../text/paths.js";
import type { BuildContext } from "./build-context.js";

/**
 * Returns a path as it appears in jobs and messages: relative to the root, with forward slashes.
 */
export function relativeName({ root }: BuildContext, file: string): string {
  return portablePath(root, file) || ".";
}

function isAbsent(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** Reads a file, and depends on it whether it is there or not. */
export async function readBytes(
  context: BuildContext,
  file: string,
  read = context.readFile,
): Promise<Buffer | null> {
  try {
    const bytes = await read(file);
    context.addDependency("file", file);
    return bytes;
  } catch (error) {
    context.addDependency(isAbsent(error) ? "missing" : "file", file);
    if (isAbsent(error)) return null;
    throw new UserError(`Cannot read ${relativeName(context, file)}: ${messageOf(error)}`);
  }
}

export async function readText(context: BuildContext, file: string): Promise<string | null> {
  const bytes = await readBytes(context, file);
  return bytes && decodeText(bytes, relativeName(context, file));
}

/** Lists a folder, and depends on it whether it is there or not. */
export async function listFolder(context: BuildContext, folder: string): Promise<string[] | null> {
  const names = await context.readFolder(folder).catch(() => null);
  context.addDependency(names ? "folder" : "missing", folder);
  return names?.toSorted() ?? null;
}
