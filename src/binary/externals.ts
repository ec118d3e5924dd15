import type { Reader } from "./reader.js";
import { readEntries, SectionId } from "./sections.js";
import { ignore, type Limits, type Note, readLimits, readValueType, TypeCode } from "./types.js";

const KINDS = ["function", "table", "memory", "global", "tag"] as const;

interface External {
  name: string;
  kind: (typeof KINDS)[number];
}

export interface BinaryExport extends External {
  /** Its place among the binary's items of that kind. */
  index: number;
}

export interface BinaryImport extends External {
  module: string;
  /** For a memory or a table: what its constructor takes. */
  descriptor?: Limits & { element?: string };
  global?: { type: number; mutable: boolean };
}

/** Reads what follows an import's two names. */
export function readImported(reader: Reader, note: Note): Omit<BinaryImport, "module" | "name"> {
  const kind = KINDS[reader.byte()];
  switch (kind) {
    case "memory":
      return { kind, descriptor: readLimits(reader, note) };
    case "table": {
      const element = readValueType(reader, note) === TypeCode.extern ? "externref" : "anyfunc";
      return { kind, descriptor: { element, ...readLimits(reader, note) } };
    }
    case "global":
      return { kind, global: { type: readValueType(reader, note), mutable: reader.byte() > 0 } };
    case "tag":
      reader.byte();
  }
  reader.unsigned();
  return { kind };
}

/** A binary's imports and exports. `WebAssembly.Module.imports` does not tell a memory's size. */
export function readExternals(
  binary: Uint8Array,
  note = ignore,
): { imports: BinaryImport[]; exports: BinaryExport[] } {
  return {
    imports: readEntries(binary, SectionId.import, (reader) => ({
      module: reader.name(),
      name: reader.name(),
      ...readImported(reader, note),
    })),
    exports: readEntries(binary, SectionId.export, (reader) => ({
      name: reader.name(),
      kind: KINDS[reader.byte()],
      index: reader.unsigned(),
    })),
  };
}
