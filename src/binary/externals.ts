import type { Reader } from "./reader.js";
import { readEntries, SectionId } from "./sections.js";
import {
  ignore,
  type Limits,
  type OnFeature,
  readLimits,
  readValueType,
  TypeCode,
} from "./types.js";

const KINDS = ["function", "table", "memory", "global", "tag"] as const;

interface External {
  name: string;
  kind: (typeof KINDS)[number];
}

export interface BinaryExport extends External {
  /** Its index among the binary's items of that kind. */
  index: number;
}

export interface BinaryImport extends External {
  module: string;
  /** For a memory or a table: what its constructor takes. */
  descriptor?: Limits & { element?: string };
  global?: { type: number; mutable: boolean };
}

/** Reads what follows an import's two names. */
export function readImported(
  reader: Reader,
  onFeature: OnFeature,
): Omit<BinaryImport, "module" | "name"> {
  const kind = KINDS[reader.byte()];
  switch (kind) {
    case "memory":
      return { kind, descriptor: readLimits(reader, onFeature) };
    case "table": {
      const element =
        readValueType(reader, onFeature) === TypeCode.extern ? "externref" : "anyfunc";
      return { kind, descriptor: { element, ...readLimits(reader, onFeature) } };
    }
    case "global":
      return {
        kind,
        global: { type: readValueType(reader, onFeature), mutable: reader.byte() > 0 },
      };
    case "tag":
      reader.byte();
  }
  reader.unsigned();
  return { kind };
}

/** A binary's imports and exports. `WebAssembly.Module.imports` does not tell a memory's size. */
export function readExternals(
  binary: Uint8Array,
  onFeature = ignore,
): { imports: BinaryImport[]; exports: BinaryExport[] } {
  return {
    imports: readEntries(binary, SectionId.import, (reader) => ({
      module: reader.name(),
      name: reader.name(),
      ...readImported(reader, onFeature),
    })),
    exports: readEntries(binary, SectionId.export, (reader) => ({
      name: reader.name(),
      kind: KINDS[reader.byte()],
      index: reader.unsigned(),
    })),
  };
}
