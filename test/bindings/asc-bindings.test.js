// What docs/migrating.md says of asc's own bindings, from one source built both ways.
const fs = require("node:fs");
const { build } = require("../support/build");
const { installed, project, writeFiles } = require("../support/project");
const { node } = require("../support/run");

const SOURCE = `@external("env", "parseFloat") declare function parse(text: string): f64;
@external("env", "isNaN") declare function lacking(value: f64): bool;
@external("env", "Infinity") declare const limitless: f64;
let started = Date.now() > 0;
class Counter { constructor(private count: i32) {} }
export function read(text: string): f64 { return lacking(parse(text)) ? limitless : parse(text); }
export function hasStarted(): bool { return started; }
export function counter(): Counter { return new Counter(1); }
export function step(by: i32 = 5): i32 { return by; }
export function tag(text: string = "d", times: i32 = 2): string { return text.repeat(times); }
export function not(flag: bool): bool { return !flag; }
export function same(big: i64): i64 { return big; }
class Pair { whole: i32; real: f64; }
export function show(pair: Pair): string { return pair.whole.toString() + " " + pair.real.toString(); }
export function fail(): void { throw new Error("stop"); }`;

const PROBE = `import { readFileSync } from "node:fs";
import { instantiate } from "./built/index.mjs";
import ours from "./dist/main.js";
const attempt = (call) => { try { return String(call()); } catch (error) { return error.name; } };
const sides = [await instantiate(await WebAssembly.compile(readFileSync("built/index.wasm")), { env: {} }), await ours.default()];
console.log(JSON.stringify(sides.map((wasm) => {
  const started = wasm.hasStarted();
  if (!started) wasm._start();
  return {
    globals: [wasm.read("1.5kg"), wasm.read("none")].join(),
    started: [started, wasm.hasStarted()],
    handleIsNumber: wasm.counter() instanceof Number,
    optional: [wasm.step(), wasm.step(3), wasm.tag("a", undefined), attempt(() => wasm.tag())],
    omitted: [attempt(() => wasm.not()), attempt(() => wasm.same())],
    omittedFields: attempt(() => wasm.show({})),
    loose: attempt(() => wasm.not(1)),
    abort: (() => { try { wasm.fail(); } catch (error) { return error.message.replace(/:.*/, ""); } })(),
  };
})));`;

test("what is the same as with asc's bindings, and what differs", async () => {
  const folder = project({ "index.ts": SOURCE, "probe.mjs": PROBE });
  const flags = "index.ts -o built/index.wasm --bindings raw --exportStart _start".split(" ");
  await node([installed("assemblyscript/bin/asc.js"), ...flags], { cwd: folder });
  const { assets } = await build(folder, { options: { exportStart: "_start", limit: true } });
  const glue = fs.readFileSync(`${folder}/built/index.js`);
  writeFiles(folder, { "dist/main.js": assets["main.js"], "built/index.mjs": glue });

  const [theirs, ours] = JSON.parse(await node(["probe.mjs"], { cwd: folder }));
  expect(theirs).toEqual({
    globals: "1.5,Infinity",
    started: [true, true],
    handleIsNumber: true,
    optional: [5, 5, "", "TypeError"],
    omitted: ["true", "0"],
    omittedFields: "0 NaN",
    loose: "false",
    abort: "stop in index.ts",
  });
  expect(ours).toEqual({
    globals: "1.5,Infinity",
    started: [false, true],
    handleIsNumber: false,
    optional: [5, 3, "aa", "dd"],
    omitted: ["TypeError", "TypeError"],
    omittedFields: "TypeError",
    loose: "TypeError",
    abort: "stop at index.ts",
  });
});
