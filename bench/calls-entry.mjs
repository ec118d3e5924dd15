// Bundled by calls.js, beside `echo.ts` and asc's own build of it.
import createOurs from "./echo.ts";
import { instantiate } from "./built/echo.js";
import bytes from "./built/bytes.json";

const text = (length) => JSON.parse(JSON.stringify("Grüße, Welt! 世界 ".repeat(length / 16)));
const CASES = {
  "string of 16": ["echoString", text(16)],
  "string of 1K": ["echoString", text(1024)],
  "string of 64K": ["echoString", text(65536)],
  // Both sides may give a long string in pieces, which V8 joins on the first look inside.
  "string of 64K, then read": [
    "echoString",
    text(65536),
    (result) => result.charCodeAt(9) && result,
  ],
  "f64[] of 10,000": ["echoDoubles", Array.from({ length: 10_000 }, (_, index) => index / 3)],
};

function microseconds(call, value, count) {
  let length = 0;
  const started = performance.now();
  for (let index = 0; index < count; index++) length += call(value).length;
  const elapsed = performance.now() - started;
  if (length !== count * value.length || String(call(value)) !== String(value))
    throw new Error("wrong answer");
  return (elapsed * 1000) / count;
}

globalThis.measure = async () => {
  const sides = {
    ours: await createOurs(),
    asc: await instantiate(new WebAssembly.Module(Uint8Array.from(bytes))),
  };
  const results = { native: String(sides.ours.add).includes("[native code]"), cases: {} };
  for (const [name, [method, value, use]] of Object.entries(CASES)) {
    const samples = (results.cases[name] = { ours: [], asc: [] });
    // The sides take turns, and the first two rounds only warm up.
    for (let round = -2; round < 11; round++) {
      for (const [side, wasm] of Object.entries(sides)) {
        const call = use ? (input) => use(wasm[method](input)) : wasm[method];
        const time = microseconds(call, value, Math.ceil(3e6 / value.length));
        if (round >= 0) samples[side].push(time);
      }
    }
  }
  return results;
};
