/** Beyond 96 bytes, `memory.fill` is faster. */
export function clear(start: usize, size: usize): void {
  if (size > 96) memory.fill(start, 0, size);
  else for (const end = start + size; start < end; start += 4) store<u32>(start, 0);
}
