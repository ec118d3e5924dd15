import type { Asc } from "./types.js";
import { SUPPORT_PATH } from "../boundary/support.js";
import type { Toolchain } from "../toolchain.js";

/** Whether asc ships the file with this internal path, such as `~lib/string`. */
export function isStandard({ cli }: Toolchain, internalPath: string): boolean {
  const { libraryPrefix: prefix, libraryFiles } = cli;
  return (
    internalPath.startsWith(prefix) &&
    Object.hasOwn(libraryFiles, internalPath.slice(prefix.length))
  );
}

const parsed = new Map<string, Asc.Source>();

/**
 * Lets `parser` take the standard library from earlier compiles on this thread, which saves most of
 * a warm compile. Relies on asc changing nothing in a parsed source but `debugInfoIndex`, and on
 * `parseFile` having no other effects than those repeated here. A transform may change any node, so
 * a compile that runs one must not call this.
 */
export function reuseStandardLibrary(toolchain: Toolchain, parser: Asc.Parser): void {
  const parseFile = parser.parseFile.bind(parser);
  parser.parseFile = (text, file, isEntry) => {
    const internalPath = file.replace(/\.ts$/, "");
    const known = parsed.get(file);
    if (known && !parser.donelog.has(internalPath)) {
      known.debugInfoIndex = -1;
      parser.donelog.add(internalPath);
      parser.seenlog.add(internalPath);
      parser.sources.push(known);
      return;
    }
    const count = parser.sources.length;
    parseFile(text, file, isEntry);
    const reusable = isStandard(toolchain, internalPath) || internalPath === SUPPORT_PATH;
    if (reusable && parser.sources.length > count) parsed.set(file, parser.sources[count]);
  };
}
