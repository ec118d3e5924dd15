import { Reader, readSections, SectionId } from "./sections.js";

const KINDS = ["function", "table", "memory", "global", "tag"] as const;

export interface Limits {
  initial: number;
  maximum?: number;
  shared?: boolean;
}

export interface BinaryExport {
  name: string;
  kind: (typeof KINDS)[number];
}

export interface BinaryImport extends BinaryExport {
  module: string;
  /** For a memory or a table: what its constructor takes. */
  descriptor?: Limits & { element?: string };
}

const EXTERNREF = 0x6f;

function readLimits(reader: Reader): Limits {
  const flags = reader.byte();
  const limits: Limits = { initial: reader.unsigned() };
  if (flags & 1) limits.maximum = reader.unsigned();
  if (flags & 2) limits.shared = true;
  return limits;
}

function readValueType(reader: Reader): number {
  const code = reader.byte();
  const hasHeapType = code === 0x63 || code === 0x64;
  return hasHeapType ? reader.unsigned() : code;
}

function readImport(reader: Reader): BinaryImport {
  const entry = { module: reader.name(), name: reader.name(), kind: KINDS[reader.byte()] };
  switch (entry.kind) {
    case "memory":
      return { ...entry, descriptor: readLimits(reader) };
    case "table": {
      const element = readValueType(reader) === EXTERNREF ? "externref" : "anyfunc";
      return { ...entry, descriptor: { element, ...readLimits(reader) } };
    }
    case "global":
    case "tag":
      readValueType(reader);
  }
  reader.unsigned();
  return entry;
}

function readExport(reader: Reader): BinaryExport {
  const entry = { name: reader.name(), kind: KINDS[reader.byte()] };
  reader.unsigned();
  return entry;
}

/** A binary's imports and exports. `WebAssembly.Module.imports` does not tell a memory's size. */
export function readExternals(binary: Uint8Array): {
  imports: BinaryImport[];
  exports: BinaryExport[];
} {
  const sections = readSections(binary);
  const read = <Item>(id: number, readItem: (reader: Reader) => Item): Item[] => {
    const section = sections.find((candidate) => candidate.id === id);
    if (!section) return [];
    const reader = new Reader(section.body);
    return reader.list(() => readItem(reader));
  };
  return {
    imports: read(SectionId.import, readImport),
    exports: read(SectionId.export, readExport),
  };
}
