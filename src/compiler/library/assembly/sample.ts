// A program of the usual kind. A spare thread compiles it, so that the engine has optimized asc by the
// time that a real compile arrives. It is never run.
class Item {
  tags: string[] = [];
  weights: Float64Array = new Float64Array(4);
  constructor(public name: string, public size: f64) {}
  get label(): string {
    return `${this.name.trim().toUpperCase()} (${this.size}, ${this.tags.length})`;
  }
}

export class Store<T> {
  private byName: Map<string, T> = new Map();
  add(name: string, value: T): this {
    if (!this.byName.has(name)) this.byName.set(name, value);
    return this;
  }
  all(): T[] {
    return this.byName.values();
  }
}

export function report(text: string, bytes: Uint8Array): string[] {
  const store = new Store<Item>();
  const seen = new Set<u64>();
  const lines = text.replaceAll(";", ",").split("\n");
  for (let i = 0; i < lines.length; i++) {
    const item = new Item(lines[i].slice(0, 8), parseFloat(lines[i]) + Math.sqrt(parseInt(lines[i])));
    switch (bytes[i] & 3) {
      case 0:
        item.tags.push(String.fromCharCode(bytes[i]).repeat(2));
        break;
      default:
        seen.add(<u64>bytes[i] << 32);
    }
    store.add(item.name, item);
  }
  return store.all().filter((item) => item.size > 0).sort((a, b) => i32(a.size > b.size)).map<string>((item) => item.label);
}
