/** Times each function, in milliseconds. Throws unless all give the same answer. */
async function compare(builds) {
  let expected;
  const times = { first: {} };
  // The builds take turns. The first rounds only warm up, and the pauses let the engine optimize.
  for (let round = -5; round < 15; round++) {
    for (const [name, run] of Object.entries(builds)) {
      const started = performance.now();
      const answer = run();
      const time = performance.now() - started;
      times.first[name] ??= time;
      if (round >= 0) (times[name] ??= []).push(time);
      if (answer !== (expected ??= answer))
        throw new Error(`${name} gave ${answer}, not ${expected}`);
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

/** The median of the longest call in each of five rounds, for each number of live objects. */
export async function measurePauses(instantiate) {
  const pauses = {};
  for (const count of [10_000, 100_000, 1_000_000]) {
    const { keep, frame } = await instantiate();
    keep(count);
    const longest = Array.from({ length: 6 }, () => {
      let worst = 0;
      for (let call = 0; call < 20_000; call++) {
        const started = performance.now();
        frame();
        worst = Math.max(worst, performance.now() - started);
      }
      return worst;
    });
    pauses[count] = longest.slice(1).sort((a, b) => a - b)[2];
  }
  return pauses;
}
