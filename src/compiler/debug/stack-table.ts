// Reduces asc's source map to what stack traces need: the places in the user's files, by function.
import { decode, type SourceMapSegment } from "@jridgewell/sourcemap-codec";
import { firstOwnFunction, readBodies } from "../../binary/code.js";
import { infallibleExports } from "../../binary/infallible.js";
import { readFunctionNames } from "../../binary/names.js";
import type { SourceFunction, StackTable } from "../../protocol/stack-table.js";
import type { Asc } from "../asc/types.js";
import type { ProgramContext } from "../program-context.js";
import { generatedSource, userSources } from "./locations.js";

/** Turns a name such as `assembly/list/List<i32>#get:size` into `List.size`. */
function readableName(nameInBinary: string, sources: Asc.Source[]): string {
  // Binaryen writes punctuation as a backslash and two hexadecimal digits.
  const name = nameInBinary.replace(/\\([\da-f]{2})/g, (_, code: string) =>
    String.fromCharCode(parseInt(code, 16)),
  );
  const folders = sources.map(({ internalPath }) => `${internalPath}/`);
  const lengths = folders.filter((folder) => name.startsWith(folder)).map(({ length }) => length);
  if (lengths.length === 0 || /~anonymous\|\d+$/.test(name)) return "";
  return name
    .slice(Math.max(...lengths))
    .replace(/<.*>(?=#)/, "")
    .replace(/<.*>|\|\d+|\b[gs]et:|@varargs$/g, "")
    .replace(/[#~]/g, ".");
}

export function createStackTable(
  context: ProgramContext,
  binary: Uint8Array,
  sourceMap: string,
): StackTable {
  const paths = userSources(context);
  const sources = [...paths.keys()].filter(({ debugInfoIndex }) => debugInfoIndex >= 0);
  const fileIndexes = new Map(sources.map(({ debugInfoIndex }, index) => [debugInfoIndex, index]));
  // The map of a binary has one line, whose columns are offsets.
  const [segments = []] = decode((JSON.parse(sourceMap) as { mappings: string }).mappings);
  const placeOf = ([, source = -1, line = 0, column = 0]: SourceMapSegment): string | undefined =>
    fileIndexes.has(source) ? `${fileIndexes.get(source)}:${line + 1}:${column + 1}` : undefined;

  const generated = generatedSource(context).debugInfoIndex;
  const names = readFunctionNames(binary);
  const first = firstOwnFunction(binary);
  let next = 0;
  const functions = readBodies(binary).flatMap((body, position): SourceFunction[] => {
    const index = first + position;
    const nameInBinary = names.get(index) ?? "";
    const start = body.byteOffset - binary.byteOffset;
    const end = start + body.length;
    const places: string[] = [];
    for (let last; next < segments.length && segments[next][0] < end; next++) {
      const offset = segments[next][0] - start;
      const place = placeOf(segments[next]);
      // Other code that has no place of the user's was inlined, and counts as part of the code before it.
      if (offset < 0 || place === last || (!place && segments[next][1] !== generated)) continue;
      places.push(place ? `${offset}:${place}` : `${offset}`);
      last = place;
    }
    if (places.length === 0) return [];
    const name = readableName(nameInBinary, sources);
    return [{ index, start, end, nameInBinary, name, places: places.join(" ") }];
  });
  return {
    files: sources.map((source) => paths.get(source) as string),
    functions,
    infallible: infallibleExports(binary),
  };
}
