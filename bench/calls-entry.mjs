// Bundled by calls.js, beside `echo.ts`, `objects.ts` and asc's own build of the first.
import createEcho from "./echo.ts";
import createObjects from "./objects.ts";
import { instantiate } from "./built/echo.js";
import bytes from "./built/bytes.json";

const text = (length) => JSON.parse(JSON.stringify("Grüße, Welt! 世界 ".repeat(length / 16)));
const ROUND_TRIPS = {
  "string of 16": ["echoString", text(16), 2e5],
  "string of 1K": ["echoString", text(1024), 3e3],
  "string of 64K": ["echoString", text(65536), 50],
  // Both sides may give a long string in pieces, which V8 joins on the first look inside.
  "string of 64K, then read": [
    "echoString",
    text(65536),
    50,
    (result) => result.charCodeAt(9) && result,
  ],
  "Float32Array of 16": [
    "echoFloats",
    Float32Array.from({ length: 16 }, (_, index) => index / 2),
    1e5,
  ],
  "f64[] of 10,000": ["echoDoubles", Array.from({ length: 10_000 }, (_, index) => index / 3), 600],
  "1,000 records": [
    "echoEntries",
    Array.from({ length: 1000 }, (_, id) => ({ id, name: `entry ${id}` })),
    100,
  ],
};

/** Each loop makes `count` calls, and gives `count` if they have all been right. */
function roundTrips(call, value) {
  return (count) => {
    let length = 0;
    for (let index = 0; index < count; index++) length += call(value).length;
    return JSON.stringify(call(value)) === JSON.stringify(value) && length / value.length;
  };
}

function compare(against, count, ours, theirs) {
  const row = { against, ours: [], theirs: [] };
  // The sides take turns, and the first two rounds only warm up.
  for (let round = -2; round < 11; round++) {
    for (const [side, loop] of Object.entries({ ours, theirs })) {
      const started = performance.now();
      if (loop(count) !== count) throw new Error("wrong answer");
      if (round >= 0) row[side].push(((performance.now() - started) * 1e6) / count);
    }
  }
  return row;
}

globalThis.measure = async () => {
  const sides = [
    await createEcho(),
    await instantiate(new WebAssembly.Module(Uint8Array.from(bytes))),
  ];
  const rows = {};
  for (const [name, [method, value, count, use]] of Object.entries(ROUND_TRIPS)) {
    const calls = sides.map((wasm) => (use ? (input) => use(wasm[method](input)) : wasm[method]));
    rows[name] = compare("asc's bindings", count, ...calls.map((call) => roundTrips(call, value)));
  }

  const next = (n) => n + 1;
  const { add, V, viaHost, viaCallback } = await createObjects({ env: { next } });
  const bare = (count) => {
    let n = 0;
    for (let index = 0; index < count; index++) n = add(n, 1);
    return n;
  };
  const one = new V(1, 2);
  const method = (count) => {
    let n = 0;
    for (let index = 0; index < count; index++) n = one.plus(n);
    return n;
  };
  const dispose = Symbol.dispose ?? Symbol.for("Symbol.dispose");
  const life = (count) => {
    for (let index = 0; index < count; index++) new V(index, 2)[dispose]();
    return count;
  };
  rows["a method with numbers"] = compare("a bare call", 3e6, method, bare);
  rows["new and dispose"] = compare("a bare call", 3e5, life, bare);
  rows["a callback with numbers"] = compare(
    "a host function",
    1e6,
    (count) => viaCallback(count, next),
    viaHost,
  );
  return rows;
};
