export const SectionId = { custom: 0, import: 2, export: 7, dataCount: 12 } as const;

/** Reads the values that the WebAssembly binary format is made of. */
export class Reader {
  constructor(
    private readonly bytes: Uint8Array,
    public offset = 0,
  ) {}

  take(length: number): Uint8Array {
    if (this.offset + length > this.bytes.length) throw new RangeError("unexpected end");
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  byte(): number {
    return this.take(1)[0];
  }

  unsigned(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  name(): string {
    return Buffer.from(this.take(this.unsigned())).toString();
  }

  list<Item>(read: () => Item): Item[] {
    return Array.from({ length: this.unsigned() }, read);
  }
}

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

function sized(content: Uint8Array): Buffer {
  const prefix: number[] = [];
  let rest = content.length;
  for (; rest >= 128; rest >>>= 7) prefix.push((rest & 127) | 128);
  return Buffer.concat([Uint8Array.of(...prefix, rest), content]);
}

const MAP_SECTION = "sourceMappingURL";

export function withoutSourceMapUrl(binary: Uint8Array): Uint8Array {
  const section = readSections(binary).find(({ name }) => name === MAP_SECTION);
  if (!section) return binary;
  return Buffer.concat([binary.subarray(0, section.start), binary.subarray(section.end)]);
}

/** Appends the URL, so that the code stays at the offsets that the map knows. */
export function withSourceMapUrl(binary: Uint8Array, url: string): Buffer {
  const body = Buffer.concat([sized(Buffer.from(MAP_SECTION)), sized(Buffer.from(url))]);
  return Buffer.concat([binary, Uint8Array.of(SectionId.custom), sized(body)]);
}
