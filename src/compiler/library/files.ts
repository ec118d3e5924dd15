// The AssemblyScript that we add to programs. The build makes a module of each file, which exports its text.
import { createRequire } from "node:module";
import { OWN_LIBRARY } from "../asc/toolchain.js";
import type { Asc } from "../asc/types.js";

const FILES = ["support", "speed", "marksweep", "repairs", "sample"] as const;
export type LibraryFile = (typeof FILES)[number];

// What a compile loads counts as a dependency of its transforms, so these are loaded before any.
const load = createRequire(__filename);
const texts = new Map(FILES.map((name) => [name, load(`./assembly/${name}.js`) as string]));

export function libraryText(name: LibraryFile): string {
  return texts.get(name) as string;
}

export function parseLibraryFile(parser: Asc.Parser, name: LibraryFile): void {
  parser.parseFile(libraryText(name), `${OWN_LIBRARY}${name}.ts`, false);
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
