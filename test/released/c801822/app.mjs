import assert from "node:assert/strict";
import { allocate } from "asc-loader/runtime";
import instantiate from "./assembly/index.ts";

const wasm = await instantiate();
assert.deepEqual([wasm.sum(Int16Array.of(1, 2)), wasm.parse("1.5")], [3, 1.5]);
assert.deepEqual([wasm.address({}), wasm.byteLength(Buffer.from("ab"))], ["localhost:80", 2]);
assert.deepEqual([wasm.apply((n) => n + 1, 1), wasm.yearOf(new Date(0))], [2, 1970]);
assert.equal(wasm.byteLength(allocate(wasm, ArrayBuffer, 3)), 3);

const words = ["start"];
wasm.append(words);
assert.deepEqual(words, ["start", "end"]);
wasm.input.value.view[0] = 7;
assert.equal(wasm.firstInput(), 7);

const image = new wasm.Image(2);
assert.equal(JSON.stringify(image), '{"width":2}');
assert.deepEqual(image, new wasm.Image(2));
const { pixels } = image;
pixels.view[0] = 5;
image[Symbol.dispose]();
assert.equal(pixels.view[0], 5);
pixels.dispose();
