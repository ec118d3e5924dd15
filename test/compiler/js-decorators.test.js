const { tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate } = require("../support/run");

test.each([
  [
    "export function f(@js.inout n: i32): void {}",
    "1:19",
    "needs a typed array, an ArrayBuffer, an array, a StaticArray or a Date, not 'i32'",
  ],
  ["function g(@js.inout s: string): void {} g('');", "1:12", "not 'String'"],
  [
    "@js.view export function f(): i32[] { return []; }",
    "1:1",
    "@js.view needs a typed array or an ArrayBuffer, not 'Array<i32>'",
  ],
  ["export class A { @js.view n: i32; f(): void {} }", "1:18", "not 'i32'"],
  ["@js.view export const n = 1;", "1:1", "not 'i32'"],
  ["@js.inout export function f(a: Uint8Array): void {}", "1:1", "@js.inout goes on a parameter"],
  ["declare function f(@js.inout a: Uint8Array): void;", "1:20", "@js.inout goes on a parameter"],
  [
    "export const f = (@js.inout a: Uint8Array): void => {};",
    "1:19",
    "@js.inout goes on a parameter",
  ],
  ["export function f(@js.view a: Uint8Array): void {}", "1:19", "@js.view goes on a function"],
  ["@js.view export class A {}", "1:1", "@js.view goes on a function"],
])("%s is an error at the decorator", async (source, place, message) => {
  const { errors } = await tryBuild(project({ "index.ts": source }));
  expect(errors).toEqual([expect.stringContaining(`index.ts:${place} `)]);
  expect(errors[0]).toContain(message);
});

test("@js.inout is consumed whatever stripDecorators says, and survives growth", async () => {
  const source = `export function bump(@js.inout all: Int32Array): void { memory.grow(1); all[0]++; }
export function push(@js.inout all: i32[]): void { all.push(1); }
export function fail(@js.inout all: Int32Array): void { all[0] = 9; unreachable(); }
export class Box { constructor(@js.inout all: Int32Array) { all[0] = 4; } }`;
  const wasm = await instantiate(project({ "index.ts": source }), {
    options: { stripDecorators: false },
  });
  const all = Int32Array.of(1);
  wasm.bump(all);
  expect(() => wasm.fail(all)).toThrow("unreachable");
  expect(all[0]).toBe(2);
  new wasm.Box(all);
  expect(all[0]).toBe(4);
  expect(() => wasm.push(all)).toThrow(
    "push(): parameter all has 2 elements now, but a typed array cannot be resized",
  );

  const last = wasm.memory.buffer.byteLength - 4;
  wasm.bump(new Int32Array(wasm.memory.buffer, last, 1));
  expect(new Int32Array(wasm.memory.buffer, last, 1)[0]).toBe(1);
});

test("views of one buffer are disposed of apart, and go back in as the buffer itself", async () => {
  const source = `const shared = new Float32Array(2);
class Frame { @js.view samples: Float32Array | null; }
export class Source { @js.view get tail(): Float32Array { return shared.subarray(1); } }
@js.view export function whole(): Float32Array { return shared; }
export function frames(): Frame[] { return [{ samples: shared }, { samples: null }]; }
export function isShared(all: Float32Array): bool { return all === shared; }`;
  const wasm = await instantiate(project({ "index.ts": source }));
  const [first, second] = [wasm.whole(), wasm.whole()];
  first[Symbol.dispose]();
  new wasm.Source().tail.view[0] = 7;
  const [frame, empty] = wasm.frames();
  expect([[...second.view], frame.samples.view[1], empty.samples]).toEqual([[0, 7], 7, null]);
  expect([
    wasm.isShared(second),
    wasm.isShared(second.view),
    wasm.isShared(second.view.slice()),
  ]).toEqual([true, true, false]);
  expect(() => wasm.isShared(first)).toThrow("was disposed");
});
