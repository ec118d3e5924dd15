/** Averages each run of `2 * radius + 1` pixels, along `lines` lines that each have `count` of them. */
function pass(from: Uint8ClampedArray, to: Uint8ClampedArray, lines: i32, lineStep: i32, count: i32, step: i32, radius: i32): void {
  const scale = 65536 / (2 * radius + 1) + 1;
  const last = count - 1;
  for (let line = 0; line < lines; line++) {
    for (let channel = 0; channel < 3; channel++) {
      const start = line * lineStep + channel;
      let sum = 0;
      for (let i = -radius; i <= radius; i++) sum += from[start + min(max(i, 0), last) * step];
      for (let i = 0; i < count; i++) {
        to[start + i * step] = (sum * scale) >> 16;
        sum += from[start + min(i + radius + 1, last) * step];
        sum -= from[start + max(i - radius, 0) * step];
      }
    }
  }
}

/** Blurs RGBA pixels in place. */
export function blur(@js.inout pixels: Uint8ClampedArray, width: i32, height: i32, radius: i32): void {
  if (pixels.length != 4 * width * height) throw new RangeError("The size does not fit the pixels");
  const between = new Uint8ClampedArray(pixels.length);
  pass(pixels, between, height, 4 * width, width, 4, radius);
  pass(between, pixels, width, 4, height, 4 * width, radius);
}
