import { Reader } from "./reader.js";
import { readSections } from "./sections.js";

const FUNCTION_NAMES = 1;

/** The names of the functions by their index, from the name section of a debug build. */
export function readFunctionNames(binary: Uint8Array): Map<number, string> {
  const section = readSections(binary).find(({ name }) => name === "name");
  if (!section) return new Map();
  const reader = new Reader(section.body);
  reader.name();
  while (!reader.done) {
    const id = reader.byte();
    const part = new Reader(reader.take(reader.unsigned()));
    if (id === FUNCTION_NAMES) return new Map(part.list(() => [part.unsigned(), part.name()]));
  }
  return new Map();
}
