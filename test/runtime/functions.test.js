const { build } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, node, save } = require("../support/run");

const SOURCE = `let kept: ((n: i32) => i32) | null = null;
export function keep(f: (n: i32) => i32): void { kept = f; }
export function callKept(n: i32): i32 { return kept!(n); }
export function once(f: (n: i32) => i32): i32 { return f(1); }
export function same(f: (n: i32) => i32): (n: i32) => i32 { return f; }
export const twice = (n: i32): i32 => n * 2;
export let current = twice;
export function isTwice(f: (n: i32) => i32): bool { return f == twice; }
export function byIndex(f: (n: i32) => i32): i32 { return call_indirect(f.index, 1); }
export function reset(): void { if (isDefined(__reset)) heap.reset(); }
export class Scale { constructor(public by: i32) {} }
export function method(f: (this: Scale, n: i32) => i32, g: (...rest: i32[]) => i32): i32 { return f.call(new Scale(3), 4) + g(2, 3); }`;
const folder = project({ "index.ts": SOURCE });

test.each([
  ["incremental", ""],
  ["minimal", "if (i % 1000 === 0) wasm.__collect();"],
])(
  "a million fresh closures keep both memories flat under %s, and a kept one is not lost",
  async (runtime, collect) => {
    const result = await build(folder, {
      mode: "production",
      options: { runtime, exportTable: true },
    });
    const script = `require("./main.js").default().then((wasm) => {
    wasm.keep((n) => n + 100);
    for (let i = 0; i < 1e6; i++) {
      if (wasm.once((n) => n + i) !== i + 1) throw new Error("wrong at " + i);
      ${collect}
    }
    gc();
    console.log(process.memoryUsage().heapUsed < 10e6, wasm.memory.buffer.byteLength < 1e6, wasm.table.length < 10, wasm.callKept(1));
  });`;
    expect(await node(["--expose-gc", "-e", script], { cwd: save(result) })).toBe(
      "true true true 101",
    );
  },
);

test("a function is the same value each time, on both sides", async () => {
  const wasm = await instantiate(folder);
  const mine = (n) => n + 1;
  expect(wasm.same(mine)).toBe(mine);
  expect(wasm.same(wasm.twice)).toBe(wasm.twice.value);
  expect([wasm.isTwice(wasm.twice), wasm.isTwice(wasm.current.value), wasm.isTwice(mine)]).toEqual([
    true,
    true,
    false,
  ]);
  wasm.current.value = mine;
  wasm.__collect();
  expect([wasm.current(1), wasm.once((await instantiate(folder)).twice)]).toEqual([2, 2]);
});

test("this and rest parameters, and what cannot work", async () => {
  const wasm = await instantiate(folder);
  expect(
    wasm.method(
      function (n) {
        return this.by * n;
      },
      (a, b) => a + b,
    ),
  ).toBe(17);
  const mine = new Error("mine");
  expect(() =>
    wasm.once(() => {
      throw mine;
    }),
  ).toThrow(mine);
  expect(() => wasm.once(async () => 1)).toThrow(
    new TypeError(
      "The callback (i32) => i32: the result is a promise, which the module cannot wait for",
    ),
  );
  expect(() => wasm.once(1)).toThrow("once(): parameter f must be a function, got number");
  expect(wasm.once(() => 5)).toBe(5);
  expect(() => wasm.byIndex(() => 6)).toThrow("not by its index in the table");
});

test("a function outlives heap.reset()", async () => {
  const wasm = await instantiate(folder, { options: { runtime: "stub" } });
  const [one, two] = [() => 1, () => 2];
  for (const order of [
    [one, two],
    [two, one],
    [one, one],
  ]) {
    expect(order.map((f) => wasm.once(f))).toEqual(order.map((f) => f()));
    wasm.reset();
  }
});

test("a module that takes no function has no code for one, although it makes indirect calls", async () => {
  const source = "export function sorted(all: i32[]): i32[] { return all.sort((a, b) => b - a); }";
  const { assets, binaries } = await build(project({ "index.ts": source }), {
    options: { limit: 0 },
  });
  const shipped = new Set(
    String(assets["main.js"]).match(/(?<=runtime\/(converters|memory|objects|inout)\/)[\w-]+/g),
  );
  expect([...shipped].sort()).toEqual([
    "array",
    "buffer",
    "converter",
    "heap",
    "mismatch",
    "scalars",
    "string",
    "string-on-node",
  ]);
  expect(assets[binaries[0]].includes("callee")).toBe(false);
});
