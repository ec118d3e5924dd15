import assert from "node:assert/strict";
import "./current-year.js";
import instantiate from "./assembly/errors.ts";
import { fail as failNamed } from "./assembly/errors.ts?named";

// The constructors' host functions are not given.

const wasm = await instantiate();
assert.throws(() => wasm.fail("why"), /^Error: why at /);
assert.throws(() => failNamed("why"), /^Error: why at /);
assert.throws(() => wasm.failOnce(), /^Error: call 1 at /);
assert.equal(wasm.calls(), 1);

delete globalThis.currentYear;
assert.equal(wasm.year(), 2001);

const points = [Object.freeze({ x: 1 })];
wasm.move(points);
assert.deepEqual(points, [{ x: 2 }]);

const bytes = Uint8Array.of(1, 2, 3);
wasm.bumpSecond(bytes.subarray(0, 2), bytes.subarray(1));
assert.deepEqual([...bytes], [1, 3, 3]);
