import { random, seed } from "./random";

class Entry {
  height: i32;
  constructor(public key: i32, public value: i32, public left: Entry | null, public right: Entry | null) {
    const a = heightOf(left), b = heightOf(right);
    this.height = 1 + (a > b ? a : b);
  }
}

function heightOf(entry: Entry | null): i32 { return entry == null ? 0 : entry.height; }

function balanced(key: i32, value: i32, left: Entry | null, right: Entry | null): Entry {
  if (left != null && left.height > heightOf(right) + 1)
    return new Entry(left.key, left.value, left.left, new Entry(key, value, left.right, right));
  if (right != null && right.height > heightOf(left) + 1)
    return new Entry(right.key, right.value, new Entry(key, value, left, right.left), right.right);
  return new Entry(key, value, left, right);
}

function put(entry: Entry | null, key: i32, value: i32): Entry {
  if (entry == null) return new Entry(key, value, null, null);
  if (key == entry.key) return new Entry(key, value, entry.left, entry.right);
  return key < entry.key
    ? balanced(entry.key, entry.value, put(entry.left, key, value), entry.right)
    : balanced(entry.key, entry.value, entry.left, put(entry.right, key, value));
}

function sum(entry: Entry | null): i32 { return entry == null ? 0 : entry.value + sum(entry.left) + sum(entry.right); }

export function run(): f64 {
  seed(15);
  const history: Entry[] = [];
  let current = put(null, 0, 0);
  for (let i = 0; i < 30000; i++) {
    current = put(current, random(2000), random(100));
    if (i % 1000 == 0) history.push(current);
  }
  return history.reduce<f64>((total: f64, version: Entry) => total + sum(version), 0);
}
