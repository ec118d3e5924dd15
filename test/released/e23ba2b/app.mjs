import assert from "node:assert/strict";
import { mock } from "node:test";
import { allocate } from "asc-loader/runtime";
import instantiate, { compile, url } from "./assembly/index.ts";
import { half } from "./assembly/plain.ts?named";
import instantiateSync from "./assembly/plain.ts?sync";

const wasm = await instantiate({ env: { parseFloat } }, { source: await compile() });
assert.equal(typeof url, "string");
assert.deepEqual([wasm.sum([1, 2]), wasm.parse("1.5"), half(7)], [3, 1.5, 3]);
assert.equal(instantiateSync().greet("Ada"), "Hello, Ada");
assert.equal(wasm.address({ host: "a", port: 1, proxy: null }), "a:1");
wasm.title.value += "!";
assert.equal(wasm.title.value, "first!");

const samples = allocate(wasm, Float32Array, 1);
samples.view[0] = 2;
wasm.double(samples);
assert.equal(samples.view[0], 4);
samples.dispose();

const counter = new wasm.Counter([]);
const spy = mock.getter(wasm.Counter.prototype, "n", () => 99);
assert.equal(counter.n, 99);
spy.mock.restore();
assert.equal(counter.add([2]), 2);
counter[Symbol.dispose]();
assert.throws(() => counter.n, /was disposed/);
