// The AssemblyScript that we add to programs. The build copies it beside this file.
import { readFileSync } from "node:fs";
import path from "node:path";
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";

export type LibraryFile = "support" | "speed" | "marksweep" | "repairs";

const texts = new Map<LibraryFile, string>();

export function parseLibraryFile(parser: Asc.Parser, name: LibraryFile): void {
  if (!texts.has(name))
    texts.set(name, readFileSync(path.join(__dirname, "assembly", `${name}.ts`), "utf8"));
  parser.parseFile(texts.get(name) as string, `${OWN_LIBRARY}${name}.ts`, false);
}

export function libraryFile(program: Asc.Program, name: LibraryFile): Asc.File {
  return program.filesByName.get(OWN_LIBRARY + name) as Asc.File;
}

export function libraryFunction(
  program: Asc.Program,
  file: LibraryFile,
  name: string,
  typeArguments: Asc.Type[] | null = null,
): Asc.Function {
  const prototype = libraryFile(program, file).getMember(name) as Asc.FunctionPrototype;
  return program.resolver.resolveFunction(prototype, typeArguments) as Asc.Function;
}
