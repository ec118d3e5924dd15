import instantiate from "./assembly/blur.ts";
import * as javascript from "./blur.mjs";

const ready = instantiate();

onmessage = async ({ data: { image, radius } }) => {
  const results = {};
  for (const [name, { blur }] of Object.entries({ wasm: await ready, javascript })) {
    const copy = new ImageData(image.data.slice(), image.width);
    const started = performance.now();
    blur(copy.data, copy.width, copy.height, radius);
    results[name] = { image: copy, milliseconds: performance.now() - started };
  }
  postMessage(
    results,
    Object.values(results).map((result) => result.image.data.buffer),
  );
};
