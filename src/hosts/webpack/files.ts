import { messageOf, Problem } from "../../problem.js";
import { decodeText } from "../../text/decode.js";
import { portablePath } from "../../text/paths.js";
import type { Context } from "./context.js";

function isAbsent(error: unknown): boolean {
  return ["ENOENT", "ENOTDIR", "EISDIR"].includes((error as NodeJS.ErrnoException).code ?? "");
}

/** Reads a file through webpack's file system, and has it watched, whether it is there or not. */
export async function readText(loader: Context, file: string): Promise<string | null> {
  const name = portablePath(loader.rootContext, file);
  let bytes: Buffer;
  try {
    bytes = await new Promise((resolve, reject) => {
      loader.fs.readFile(file, (error, content) =>
        error ? reject(error) : resolve(Buffer.from(content as Buffer)),
      );
    });
  } catch (error) {
    if (isAbsent(error)) {
      loader.addMissingDependency(file);
      return null;
    }
    loader.addDependency(file);
    throw new Problem(`Cannot read ${name}: ${messageOf(error)}`);
  }
  loader.addDependency(file);
  return decodeText(bytes, name);
}

/** Lists a folder through webpack's file system, and has it watched. */
export function listFolder(loader: Context, folder: string): Promise<string[] | null> {
  return new Promise((resolve) => {
    loader.fs.readdir(folder, (error, names) => {
      if (error) loader.addMissingDependency(folder);
      else loader.addContextDependency(folder);
      resolve(error ? null : (names as string[]).map(String).sort());
    });
  });
}
