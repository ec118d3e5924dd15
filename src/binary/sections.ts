import { Reader } from "./reader.js";

/** In the order that a binary has them, but for custom sections, which may stand anywhere. */
export const SectionId = {
  custom: 0,
  type: 1,
  import: 2,
  function: 3,
  table: 4,
  memory: 5,
  tag: 13,
  global: 6,
  export: 7,
  start: 8,
  element: 9,
  dataCount: 12,
  code: 10,
  data: 11,
} as const;

export interface Section {
  id: number;
  /** Set for a custom section. */
  name?: string;
  body: Uint8Array;
  start: number;
  end: number;
}

/** Splits a binary into its sections. Throws a `RangeError` if it ends inside one. */
export function readSections(binary: Uint8Array): Section[] {
  const reader = new Reader(binary);
  reader.take(8);
  const sections: Section[] = [];
  while (reader.offset < binary.length) {
    const start = reader.offset;
    const id = reader.byte();
    const body = reader.take(reader.unsigned());
    const name = id === SectionId.custom ? new Reader(body).name() : undefined;
    sections.push({ id, name, body, start, end: reader.offset });
  }
  return sections;
}

/** The entries of a section that is a list. A binary without the section has none. */
export function readEntries<Entry>(
  binary: Uint8Array,
  id: number,
  readEntry: (reader: Reader) => Entry,
): Entry[] {
  const section = readSections(binary).find((candidate) => candidate.id === id);
  if (!section) return [];
  const reader = new Reader(section.body);
  return reader.list(() => readEntry(reader));
}
