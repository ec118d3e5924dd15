import { messageOf, Problem } from "../common/errors.js";
import { decodeText } from "../text/decode.js";
import { portablePath } from "../text/paths.js";
import type { Host } from "./build-context.js";

/** A path as jobs and messages give it. */
export function nameOf({ root }: Host, file: string): string {
  return portablePath(root, file) || ".";
}

function isAbsent(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** Reads a file, and depends on it whether it is there or not. */
export async function readBytes(
  host: Host,
  file: string,
  read = host.readFile,
): Promise<Buffer | null> {
  try {
    const bytes = await read(file);
    host.depend("file", file);
    return bytes;
  } catch (error) {
    host.depend(isAbsent(error) ? "missing" : "file", file);
    if (isAbsent(error)) return null;
    throw new Problem(`Cannot read ${nameOf(host, file)}: ${messageOf(error)}`);
  }
}

export async function readText(host: Host, file: string): Promise<string | null> {
  const bytes = await readBytes(host, file);
  return bytes && decodeText(bytes, nameOf(host, file));
}

/** Lists a folder, and depends on it whether it is there or not. */
export async function listFolder(host: Host, folder: string): Promise<string[] | null> {
  const names = await host.readFolder(folder).catch(() => null);
  host.depend(names ? "folder" : "missing", folder);
  return names?.toSorted() ?? null;
}
