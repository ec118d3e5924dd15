import { readExternals } from "./externals.js";
import { Opcode, readInstruction } from "./instructions.js";
import { Reader } from "./reader.js";
import { readEntries, SectionId } from "./sections.js";
import { ignore, type OnFeature, readDefinedType, readValueType } from "./types.js";
import { list, unsigned, withEntries, withLength, withSection } from "./writing.js";

/** The locals and instructions of each function that is not imported. */
export function readBodies(binary: Uint8Array): Uint8Array[] {
  return readEntries(binary, SectionId.code, (reader) => reader.take(reader.unsigned()));
}

/** The index of the first function that is not imported. */
export function firstOwnFunction(binary: Uint8Array): number {
  return readExternals(binary).imports.filter(({ kind }) => kind === "function").length;
}

/** Calls `visit` with each instruction of a body, and where in the body it lies. */
export function scanBody(
  body: Uint8Array,
  visit: (opcode: number, start: number, end: number) => void,
  onFeature: OnFeature = ignore,
): void {
  const reader = new Reader(body);
  reader.list(() => [reader.unsigned(), readValueType(reader, onFeature)]);
  while (!reader.done) {
    const start = reader.offset;
    visit(readInstruction(reader, onFeature), start, reader.offset);
  }
}

/**
 * Puts calls in place of instructions. `library` is a binary with one function for each of
 * `opcodes`, in that order. They may use memory, but no other function, global or table.
 */
export function replaceInstructions(
  binary: Uint8Array,
  opcodes: number[],
  library: Uint8Array,
): Uint8Array {
  if (opcodes.length === 0) return binary;
  const bodies = readBodies(binary);
  const firstAdded = firstOwnFunction(binary) + bodies.length;
  const replaced = bodies.map((body) => {
    const parts: Uint8Array[] = [];
    let copied = 0;
    scanBody(body, (opcode, start, end) => {
      const index = opcodes.indexOf(opcode);
      if (index < 0) return;
      parts.push(body.subarray(copied, start), Uint8Array.of(Opcode.call));
      parts.push(unsigned(firstAdded + index));
      copied = end;
    });
    return Buffer.concat([...parts, body.subarray(copied)]);
  });

  const typesOf = (module: Uint8Array): Uint8Array[] =>
    readEntries(module, SectionId.type, (reader) =>
      reader.span(() => readDefinedType(reader, ignore)),
    );
  const typeCount = typesOf(binary).length;
  const functions = readEntries(library, SectionId.function, (reader) =>
    unsigned(typeCount + reader.unsigned()),
  );
  const typed = withEntries(binary, SectionId.type, typesOf(library), "last");
  return withSection(
    withEntries(typed, SectionId.function, functions, "last"),
    SectionId.code,
    list([...replaced, ...readBodies(library)].map(withLength)),
  );
}
