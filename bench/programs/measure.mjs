/** Times each function, in milliseconds. Throws unless all give the same answer. */
async function compare(builds) {
  const expected = builds.ours();
  const times = {};
  // The builds take turns. The first rounds only warm up, and the pauses let the engine optimize.
  for (let round = -5; round < 15; round++) {
    for (const [name, run] of Object.entries(builds)) {
      const started = performance.now();
      const answer = run();
      if (round >= 0) (times[name] ??= []).push(performance.now() - started);
      if (answer !== expected) throw new Error(`${name} gave ${answer}, not ${expected}`);
    }
    if (round < 0) await new Promise((resolve) => setTimeout(resolve, 20));
  }
  return times;
}

export async function measureProgram(instantiate, plainBytes, twin) {
  const abort = () => {
    throw new Error("abort");
  };
  const plain = await WebAssembly.instantiate(Uint8Array.from(plainBytes), { env: { abort } });
  return compare({
    ours: (await instantiate()).run,
    asc: plain.instance.exports.run,
    ...(twin && { javascript: twin }),
  });
}

export async function measureBlur(instantiate, twin) {
  const [width, height] = [1200, 800];
  const picture = Uint8ClampedArray.from(
    { length: 4 * width * height },
    (_, at) => (at * at) % 251,
  );
  const withPicture = (blur) => () => {
    const pixels = picture.slice();
    blur(pixels, width, height, 12);
    return pixels.subarray(2e6, 2e6 + 100).join();
  };
  return compare({ ours: withPicture((await instantiate()).blur), javascript: withPicture(twin) });
}
