import assert from "node:assert/strict";
import instantiate from "./assembly/sums.ts";

const { sum } = await instantiate();
assert.equal(sum.call(null, [1, 2]), 3);
