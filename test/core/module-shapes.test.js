const path = require("node:path");
const { build, buildError } = require("../support/build");
const { project } = require("../support/project");
const { load, node, save } = require("../support/run");

const AWKWARD = `export default function one(): i32 { return 1; }
export function url(): string { return "mine"; }
export function compile(): i32 { return 3; }
export function memory(text: string): i32 { return text.length; }
function five(eval: i32, $mark: string, undefined: i32 = 1): i32 { return eval + $mark.length + undefined; }
export { five as delete, five as await, five as __proto__, five as constructor, five as $bind };
export class Object { valueOf(): i32 { return 6; } static name(): string { return "static"; } }`;

const folder = project(
  {
    "awkward.ts": AWKWARD,
    "then.ts": "export function then(): i32 { return 1; }",
    "named.js": 'import { greet } from "./greet.ts?named"; console.log(greet("Ada"));',
    "package.ts": `@external("tool", "twice") declare function twice(text: string): string;
export function run(samples: Float32Array): string { return twice(samples[0].toString()); }`,
    "node_modules/tool/index.js": "exports.twice = (text) => text + text;",
    "package.js":
      'export * as wasm from "./package.ts?named&sync"; export { allocate } from "asc-loader/runtime";',
  },
  { fixture: "basic" },
);

test.each([
  ["option", { entry: "./greet.ts", options: { sync: true, limit: 0 } }],
  ["query", { entry: "./greet.ts?sync", options: { limit: 0 } }],
])("sync by %s returns the exports, and always inlines", async (_, settings) => {
  const result = await build(folder, settings);
  const bundle = load(result);
  expect(result.binaries).toEqual([]);
  expect(bundle.default().greet("Ada")).toBe("Hello, Ada!");
  expect(bundle.default({}, { source: await bundle.compile() }).greet("B")).toBe("Hello, B!");
  expect(() => bundle.default({}, { source: bundle.url })).toThrow(
    "must be a WebAssembly.Module or bytes",
  );
});

test("a query overrides the rule", async () => {
  const bundle = load(
    await build(folder, {
      entry: "./add.ts?sync=false&named=0",
      options: { sync: true, exportType: "named" },
    }),
  );
  await expect(bundle.default()).resolves.toHaveProperty("add");
  expect(await buildError(folder, { entry: "./add.ts?sync=maybe" })).toContain(
    '"sync" must be 1, 0, true or false',
  );
});

test.each(["development", "production"])(
  "named exports wait for the binary, in %s",
  async (mode) => {
    const result = await build(folder, { mode, entry: "./named.js", options: { limit: 0 } });
    expect(await node([path.join(save(result), "main.js")])).toBe("Hello, Ada!");
  },
);

test("named exports bundle other modules as packages, and allocate takes them", async () => {
  const { wasm, allocate } = load(await build(folder, { entry: "./package.js" }));
  const samples = allocate(wasm, Float32Array, 1);
  samples.view[0] = 1.5;
  expect(wasm.run(samples)).toBe("1.51.5");
});

test.each([
  ["a factory", {}, (bundle) => bundle.default()],
  ["named exports", { exportType: "named", sync: true }, (bundle) => bundle],
])("awkward names work in %s", async (_, options, get) => {
  const wasm = await get(load(await build(folder, { entry: "./awkward.ts", options })));
  expect([wasm.default(), wasm.url(), wasm.compile(), wasm.memory("four")]).toEqual([
    1,
    "mine",
    3,
    4,
  ]);
  for (const name of ["delete", "await", "__proto__", "constructor", "$bind"])
    expect(wasm[name](2, "ab")).toBe(5);
  expect([new wasm.Object().valueOf(), wasm.Object.name()]).toEqual([6, "static"]);
});

test("then is refused by name, unless nothing is awaited", async () => {
  expect(await buildError(folder, { entry: "./then.ts" })).toContain('An export named "then"');
  expect(
    load(await build(folder, { entry: "./then.ts?sync" }))
      .default()
      .then(),
  ).toBe(1);
});

test.each([
  [{ fallback: true, sync: true }, '"fallback" cannot go with "sync"'],
  [{ fallback: true, raw: true }, '"fallback" cannot go with "raw"'],
  [{ declaration: true, raw: true }, '"declaration" cannot go with "raw"'],
])("%p is refused with its reason", async (options, message) => {
  expect(await buildError(folder, { entry: "./add.ts", options })).toContain(message);
});
