import { Reader } from "./reader.js";
import { readSections, SectionId } from "./sections.js";

const ORDER: number[] = Object.values(SectionId);

export function unsigned(value: number): Uint8Array {
  const bytes: number[] = [];
  for (; value >= 128; value >>>= 7) bytes.push((value & 127) | 128);
  return Uint8Array.of(...bytes, value);
}

/** Prefixes bytes, or a name, with their length. */
export function withLength(content: Uint8Array | string): Buffer {
  const bytes = typeof content === "string" ? Buffer.from(content) : content;
  return Buffer.concat([unsigned(bytes.length), bytes]);
}

export function list(entries: Uint8Array[]): Buffer {
  return Buffer.concat([unsigned(entries.length), ...entries]);
}

/** Replaces a section, or adds it in its place. */
export function withSection(binary: Uint8Array, id: number, body: Uint8Array): Buffer {
  const next = readSections(binary).find((other) => ORDER.indexOf(other.id) >= ORDER.indexOf(id));
  const start = next?.start ?? binary.length;
  return Buffer.concat([
    binary.subarray(0, start),
    Uint8Array.of(id),
    withLength(body),
    binary.subarray(next?.id === id ? next.end : start),
  ]);
}

/** Adds entries at one end of a section that is a list. */
export function withEntries(
  binary: Uint8Array,
  id: number,
  entries: Uint8Array[],
  end: "first" | "last",
): Uint8Array {
  if (entries.length === 0) return binary;
  const body = readSections(binary).find((section) => section.id === id)?.body ?? list([]);
  const reader = new Reader(body);
  const count = unsigned(reader.unsigned() + entries.length);
  const old = body.subarray(reader.offset);
  const parts = end === "first" ? [...entries, old] : [old, ...entries];
  return withSection(binary, id, Buffer.concat([count, ...parts]));
}

export function withoutCustomSection(binary: Uint8Array, name: string): Uint8Array {
  const section = readSections(binary).find((candidate) => candidate.name === name);
  if (!section) return binary;
  return Buffer.concat([binary.subarray(0, section.start), binary.subarray(section.end)]);
}

const MAP_SECTION = "sourceMappingURL";

export function withoutSourceMapUrl(binary: Uint8Array): Uint8Array {
  return withoutCustomSection(binary, MAP_SECTION);
}

/** Appends the URL, so that the code stays at the offsets that the map knows. */
export function withSourceMapUrl(binary: Uint8Array, url: string): Buffer {
  const body = Buffer.concat([withLength(MAP_SECTION), withLength(url)]);
  return Buffer.concat([binary, Uint8Array.of(SectionId.custom), withLength(body)]);
}
