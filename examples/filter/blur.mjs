// The filter of assembly/blur.ts, in JavaScript.

function pass(from, to, lines, lineStep, count, step, radius) {
  const scale = Math.floor(65536 / (2 * radius + 1)) + 1;
  const last = count - 1;
  for (let line = 0; line < lines; line++) {
    for (let channel = 0; channel < 3; channel++) {
      const start = line * lineStep + channel;
      let sum = 0;
      for (let i = -radius; i <= radius; i++)
        sum += from[start + Math.min(Math.max(i, 0), last) * step];
      for (let i = 0; i < count; i++) {
        to[start + i * step] = (sum * scale) >> 16;
        sum +=
          from[start + Math.min(i + radius + 1, last) * step] -
          from[start + Math.max(i - radius, 0) * step];
      }
    }
  }
}

export function blur(pixels, width, height, radius) {
  const between = new Uint8ClampedArray(pixels.length);
  pass(pixels, between, height, 4 * width, width, 4, radius);
  pass(between, pixels, width, 4, height, 4 * width, radius);
}
