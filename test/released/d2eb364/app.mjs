import assert from "node:assert/strict";
import instantiate from "./assembly/index.ts";

const notes = [];
globalThis.currentYear = () => 2001;
const wasm = await instantiate({ log: { note: (text) => notes.push(text) } });
assert.throws(() => wasm.fail("why"), /^Error: bad: why at /);
assert.deepEqual(notes, ["why"]);

globalThis.currentYear = () => 2002;
assert.equal(wasm.year(), 2002);

const point = { x: 1, label: "mine" };
wasm.move([point]);
assert.deepEqual(point, { x: 2, label: "mine" });
