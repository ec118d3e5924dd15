// Windows and macOS find `./State.ts` as `./state` too. Under two names it would be two modules, each
// with its own globals.
import path from "node:path";
import { foldersAbove } from "../text/paths.js";
import type { BuildContext } from "./build-context.js";

/**
 * Returns a function that gives a path as the file system spells it. `folder` is the importer's, and
 * is spelt right already.
 */
export function createSpeller(
  context: BuildContext,
): (file: string, folder: string) => Promise<string> {
  const listings = new Map<string, Promise<string[]>>();
  const namesIn = (folder: string): Promise<string[]> => {
    if (!listings.has(folder))
      listings.set(
        folder,
        context.readFolder(folder).catch(() => []),
      );
    return listings.get(folder) as Promise<string[]>;
  };
  const spell = async (file: string, known: string[]): Promise<string> => {
    if (known.includes(file) || path.dirname(file) === file) return file;
    const [parent, name] = [await spell(path.dirname(file), known), path.basename(file)];
    const names = await namesIn(parent);
    const actual = names.includes(name)
      ? name
      : names.find((other) => other.toLowerCase() === name.toLowerCase());
    return path.join(parent, actual ?? name);
  };
  return (file, folder) => spell(file, foldersAbove(folder));
}
