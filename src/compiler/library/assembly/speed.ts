// Faster ways to do what asc's standard library does. `optimize/library.ts` says where each is used.
import { ArrayBufferView } from "../arraybuffer";

/** Beyond 96 bytes, `memory.fill` is faster. */
export function clear(start: usize, size: usize): void {
  if (size > 96) memory.fill(start, 0, size);
  else for (const end = start + size; start < end; start += 4) store<u32>(start, 0);
}

/** The check that `ensureCapacity` starts with, so that `push` calls it only to grow. */
@inline export function reserve<T>(array: usize, length: usize, alignLog2: u32): void {
  if (length > <usize>changetype<ArrayBufferView>(array).byteLength >>> alignof<T>()) ensureCapacity(array, length, alignof<T>());
}
