// What generated programs check their answers with. checks.d.ts has the types that make each call
// a check of the declaration too.
import assert from "node:assert/strict";

export const notes = [];
export const same = (actual, expected) => assert.deepEqual(actual, expected);
export const untyped = same;
export const fails = (call, message) => assert.throws(call, (error) => message.test(error.message));
export const instanceOf = (value, Class) => assert.ok(value instanceof Class);

export function present(value) {
  assert.notEqual(value, null);
  return value;
}
