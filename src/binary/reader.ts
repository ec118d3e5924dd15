/** Reads the values that the WebAssembly binary format is made of. */
export class Reader {
  offset = 0;

  constructor(readonly bytes: Uint8Array) {}

  get done(): boolean {
    return this.offset >= this.bytes.length;
  }

  take(length: number): Uint8Array {
    if (this.offset + length > this.bytes.length) throw new RangeError("unexpected end");
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  peek(): number {
    if (this.done) throw new RangeError("unexpected end");
    return this.bytes[this.offset];
  }

  byte(): number {
    const byte = this.peek();
    this.offset++;
    return byte;
  }

  /**
   * Reads an unsigned LEB128 number. It also skips a signed one, but returns a wrong value for it.
   */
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
    const items: Item[] = [];
    for (let left = this.unsigned(); left > 0; left--) items.push(read());
    return items;
  }

  /** The bytes that `read` steps over. */
  span(read: () => unknown): Uint8Array {
    const start = this.offset;
    read();
    return this.bytes.subarray(start, this.offset);
  }
}
