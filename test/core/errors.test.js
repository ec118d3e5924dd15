const { build, buildError, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

const withoutPrefix = (message) => message.slice(message.indexOf("\n") + 1);

test("each error arrives once, with its code, place and frame, and no stack", async () => {
  const result = await tryBuild(
    project({
      "index.ts":
        'import { b } from "./lib/b";\nexport function a(): i32 {\n\treturn b() + missing;\n}',
      "lib/b.ts": 'export function b(): i32 { return "text"; }',
    }),
  );
  expect(result.errors.map(withoutPrefix).sort()).toEqual([
    `index.ts:3:15 - TS2304: Cannot find name 'missing'.

  2 | export function a(): i32 {
> 3 | \treturn b() + missing;
    | \t             ^^^^^^^`,
    `lib/b.ts:1:35 - TS2322: Type '~lib/string/String' is not assignable to type 'i32'.

> 1 | export function b(): i32 { return "text"; }
    |                                   ^^^^^^`,
  ]);
  expect([result.warnings, result.binaries]).toEqual([[], []]);
  expect(() => load(result)).toThrow("Module build failed");
});

test("a warning arrives once, unless it is turned off", async () => {
  const folder = project({
    "index.ts": 'export function f(): i32 { WARNING("careful"); return 1; }',
  });
  const result = await tryBuild(folder);
  expect([result.errors, result.warnings]).toEqual([
    [],
    [expect.stringContaining("index.ts:1:28 - AS102: ")],
  ]);
  expect((await load(result).default()).f()).toBe(1);
  for (const disableWarning of [102, [102], "AS102, 235", true])
    await build(folder, { options: { disableWarning } });
  expect((await tryBuild(folder, { options: { disableWarning: 235 } })).warnings).toHaveLength(1);
});

test("a missing import is reported where it is written", async () => {
  expect(await buildError(project({ "index.ts": '\nexport * from "./gone";' }))).toContain(
    "index.ts:2:15 - TS6054: File './gone' not found.",
  );
});

test("an error without a place names the module", async () => {
  const folder = project({}, { fixture: "basic" });
  expect(await buildError(folder, { entry: "./add.ts", options: { enable: "warp" } })).toContain(
    "add.ts: Feature 'warp' is unknown.",
  );
  expect(
    await buildError(folder, {
      entry: "./add.ts",
      options: { initialMemory: 3, maximumMemory: 2 },
    }),
  ).toContain("add.ts - AS106");
});

test("a failed assertion is an Error with message, file and line", async () => {
  const wasm = await instantiate(project({}, { fixture: "basic" }), { entry: "./greet.ts" });
  expect(() => wasm.check(0)).toThrow(new Error("value must be positive at greet.ts:6:3"));
});

test("a compiler crash fails that module alone", async () => {
  const folder = project(
    {
      "crash.ts":
        "function g<T>(n: i32): i32 { return n ? g<Array<T>>(n - 1) : 0; } export function f(): i32 { return g<i32>(3); }",
    },
    { fixture: "basic" },
  );
  const result = await tryBuild(folder, { entry: { crash: "./crash.ts", main: "./add.ts" } });
  expect(result.errors).toEqual([
    expect.stringMatching(
      /crash.ts: the AssemblyScript compiler crashed: a generic instantiates itself without end/,
    ),
  ]);
  expect(result.errors[0]).not.toMatch(/\bat .*:\d+/);
  expect((await load(result).default()).add(1, 2)).toBe(3);
  expect((await instantiate(folder, { entry: "./greet.ts" })).greet("next")).toBe("Hello, next!");
});

test("an unknown Binaryen pass is traced to its option", async () => {
  expect(
    await buildError(project({ "index.ts": "" }), { options: { runPasses: "nope" } }),
  ).toContain('Check the names in the option "runPasses"');
});

test("an unsupported assemblyscript gets one message that says what to install", async () => {
  const files = {
    "index.ts": "",
    "node_modules/assemblyscript/package.json": { name: "assemblyscript", version: "0.19.23" },
  };
  expect(await buildError(project(files, { packages: { assemblyscript: null } }))).toMatch(
    /needs assemblyscript 0.27.37 to 0.28.x, but 0.19.23 is installed.*npm install --save-dev assemblyscript/,
  );
});

test("a broken assemblyscript fails the build, and does not hang it", async () => {
  const files = {
    "index.ts": "",
    "node_modules/assemblyscript/package.json": { name: "assemblyscript", version: "0.28.0" },
  };
  expect(await buildError(project(files, { packages: { assemblyscript: null } }))).toContain(
    "loading assemblyscript failed",
  );
});

test.each(["\n", " "])(
  "of 30,000 errors apart by %j, a hundred are shown and the rest counted",
  async (gap) => {
    const lines = Array.from(
      { length: 30_000 },
      (_, index) => `export const value${index}: i32 = missing${index};`,
    );
    const { errors } = await tryBuild(project({ "index.ts": lines.join(gap) }), {
      options: { timeout: 60_000 },
    });
    expect(errors).toHaveLength(101);
    expect(errors.join()).toContain("Cannot find name 'missing99'");
    expect(errors.join()).toContain("index.ts: 29900 more errors are not shown.");
  },
);
