// Faster ways to do what asc's standard library does. `optimize/library.ts` says where each is used.
import { ArrayBufferView } from "../arraybuffer";
import { OBJECT_MAXSIZE } from "../rt/common";

/** The check that `ensureCapacity` starts with, so that `push` calls it only to grow. */
@inline export function reserve<T>(array: usize, length: usize, alignLog2: u32): void {
  if (length > <usize>changetype<ArrayBufferView>(array).byteLength >>> alignof<T>()) ensureCapacity(array, length, alignof<T>());
}

/** As `memory.copy`. The ranges may overlap, so all is loaded before anything is stored. Nothing is aligned. */
export function copy(to: usize, from: usize, size: usize): void {
  if (size > 32 || size & 1) memory.copy(to, from, size);
  else if (size >= 8) {
    const second = min(8, size - 8), third = size - 8 - second;
    const a = load<u64>(from, 0, 1), b = load<u64>(from + second, 0, 1), c = load<u64>(from + third, 0, 1), d = load<u64>(from + size - 8, 0, 1);
    store<u64>(to, a, 0, 1);
    store<u64>(to + second, b, 0, 1);
    store<u64>(to + third, c, 0, 1);
    store<u64>(to + size - 8, d, 0, 1);
  } else if (size) {
    const middle = size >> 1 & 2;
    const a = load<u16>(from, 0, 1), b = load<u16>(from + middle, 0, 1), c = load<u16>(from + size - 2, 0, 1);
    store<u16>(to, a, 0, 1);
    store<u16>(to + middle, b, 0, 1);
    store<u16>(to + size - 2, c, 0, 1);
  }
}

/** The allocator reports a size that is too large. */
export function newString(size: u64): usize {
  return __new(<usize>min<u64>(size, OBJECT_MAXSIZE), idof<String>());
}

/** Returns where the copy ends. */
export function copyString(to: usize, text: String): usize {
  const size = <usize>text.length << 1;
  copy(to, changetype<usize>(text), size);
  return to + size;
}

/** Most comparisons end at the first character, so that one is compared without a call. */
export function compare(left: string, leftIndex: usize, right: string, rightIndex: usize, length: usize): i32 {
  if (!length) return 0;
  const difference = <i32>load<u16>(changetype<usize>(left) + (leftIndex << 1)) - load<u16>(changetype<usize>(right) + (rightIndex << 1));
  return difference || length == 1 ? difference : compareImpl(left, leftIndex, right, rightIndex, length);
}

// The next two read eight bytes at a time. A string starts at a multiple of 16, so that stays in the memory.

/** For `==`, which has two strings of this length and only asks whether the result is 0. */
export function differ(left: string, leftIndex: usize, right: string, rightIndex: usize, length: usize): i32 {
  let a = changetype<usize>(left), b = changetype<usize>(right);
  for (; length > 4; length -= 4, a += 8, b += 8) if (load<u64>(a) != load<u64>(b)) return 1;
  return i32(length != 0 && (load<u64>(a) ^ load<u64>(b)) << (64 - (length << 4)) != 0);
}

/** A `Map` or `Set` keeps its order whatever the hash is. */
export function hash<T>(key: T): u32 {
  return isString<T>() ? hashString(changetype<string>(key)) : HASH<T>(key);
}

function hashString(text: string): u32 {
  const FACTOR: u64 = 0x9e3779b97f4a7c15;
  let at = changetype<usize>(text);
  let size = at ? text.length << 1 : 0;
  if (!size) return 0;
  let state = <u64>size;
  for (; size > 8; size -= 8, at += 8) state = rotl((state ^ load<u64>(at)) * FACTOR, 29);
  state = (state ^ (load<u64>(at) & (<u64>-1 >> (64 - (size << 3))))) * FACTOR;
  return <u32>((state ^ (state >> 32)) * FACTOR >> 32);
}
