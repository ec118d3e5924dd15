import type { Asc, AscCli, AscModule, Binaryen } from "./types.js";

export interface Toolchain {
  cli: AscCli;
  as: AscModule;
  binaryen: Binaryen;
}

/** The folder in which asc sees the files of `library/assembly/`. */
export const OWN_LIBRARY = "~lib/asc-loader/";

/** Whether asc ships the file with this internal path, such as `~lib/string`, or we add it. */
export function isStandard({ cli }: Toolchain, internalPath: string): boolean {
  const { libraryPrefix: prefix, libraryFiles } = cli;
  return (
    internalPath.startsWith(OWN_LIBRARY) ||
    (internalPath.startsWith(prefix) &&
      Object.hasOwn(libraryFiles, internalPath.slice(prefix.length)))
  );
}

export function isFromStandardLibrary(toolchain: Toolchain, element: Asc.DeclaredElement): boolean {
  return isStandard(toolchain, element.declaration.range.source.internalPath);
}

export function isPublic({ as }: Toolchain, element: Asc.Element): boolean {
  return !element.isAny(as.CommonFlags.Private | as.CommonFlags.Protected);
}
