let state = 1;

export function seed(value: i32): void {
  state = value;
}

/** A number from 0 up to, but not including, `limit`. */
export function random(limit: i32): i32 {
  state ^= state << 13;
  state ^= state >> 17;
  state ^= state << 5;
  return (state & 0x3fffffff) % limit;
}
