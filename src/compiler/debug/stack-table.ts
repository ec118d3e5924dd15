// Reduces asc's source map to what stack traces need: the places in the user's files, by function.
import { decode } from "@jridgewell/sourcemap-codec";
import { firstOwnFunction, readBodies } from "../../binary/code.js";
import { infallibleExports } from "../../binary/infallible.js";
import { readFunctionNames } from "../../binary/names.js";
import type { SourceFunction, StackTable } from "../../protocol/stack-table.js";
import { type ProgramContext, userSources } from "../program-context.js";
import { generatedSource } from "./locations.js";

/** Turns a name such as `assembly/list/List<i32>#get:size` into `List.size`. */
function readableName(nameInBinary: string, folders: string[]): string {
  // Binaryen writes punctuation as a backslash and two hexadecimal digits.
  const name = nameInBinary.replace(/\\([\da-f]{2})/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  const lengths = folders.filter((folder) => name.startsWith(folder)).map(({ length }) => length);
  if (name.startsWith("start:"))
    return name.includes("~anonymous|") ? "Module.<anonymous>" : "top-level";
  if (lengths.length === 0) return "";
  return name
    .slice(Math.max(...lengths))
    .replace(/<.*>(?=#)/, "")
    .replace(/<.*>|\|\d+|\b[gs]et:|@varargs$/g, "")
    .replaceAll("~anonymous", ".<anonymous>")
    .replace(/[#~]/g, ".");
}

export function createStackTable(
  context: ProgramContext,
  binary: Uint8Array,
  sourceMap: string,
): StackTable {
  const paths = userSources(context);
  const sources = [...paths.keys()].filter(({ debugInfoIndex }) => debugInfoIndex >= 0);
  const folders = sources.map(({ internalPath }) => `${internalPath}/`);
  const fileIndexes = new Map(sources.map(({ debugInfoIndex }, index) => [debugInfoIndex, index]));
  // The map of a binary has one line, whose columns are offsets.
  const [segments = []] = decode((JSON.parse(sourceMap) as { mappings: string }).mappings);

  const generated = generatedSource(context).debugInfoIndex;
  if (generated >= 0) fileIndexes.set(generated, -1);
  const names = readFunctionNames(binary);
  const first = firstOwnFunction(binary);
  let next = 0;
  const functions = readBodies(binary).flatMap((body, position): SourceFunction[] => {
    const index = first + position;
    const nameInBinary = names.get(index) ?? "";
    const start = body.byteOffset - binary.byteOffset;
    const end = start + body.length;
    const places: number[] = [];
    for (; next < segments.length && segments[next][0] < end; next++) {
      const [offset, source = -1, line = 0, column = 0] = segments[next];
      const file = fileIndexes.get(source);
      // Code of the standard library was inlined here, and counts as part of the code before it.
      if (file !== undefined && offset >= start)
        places.push(offset - start, file, line + 1, column + 1);
    }
    if (places.length === 0) return [];
    return [[index, start, end, nameInBinary, readableName(nameInBinary, folders), places]];
  });
  return {
    files: sources.map((source) => paths.get(source) as string),
    functions: JSON.stringify(functions),
    infallible: infallibleExports(binary),
  };
}
