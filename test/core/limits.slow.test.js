const { buildError } = require("../support/build");
const { project } = require("../support/project");
const { execute, instantiate } = require("../support/run");

test("timeout stops a compile that never ends", async () => {
  const folder = project(
    { "spin.js": "module.exports = class { afterParse() { for (;;); } };" },
    { fixture: "basic" },
  );
  const error = await buildError(folder, {
    entry: "./add.ts",
    options: { transform: "./spin.js", timeout: 1500 },
  });
  expect(error).toContain(
    'add.ts: the compiler was stopped after 1500 ms. If it needs longer, raise "timeout".',
  );
  expect((await instantiate(folder, { entry: "./add.ts" })).add(1, 2)).toBe(3);
});

test("a source over 16 MiB is refused", async () => {
  const folder = project({
    "index.ts": 'import "./big";',
    "big.ts": " ".repeat(16 * 1024 * 1024 + 1),
  });
  expect(await buildError(folder)).toContain("big.ts has 16777217 bytes, over the limit of 16 MiB");
});

test("a thread that runs out of memory fails its module", async () => {
  const folder = project({
    "index.ts": "",
    "hoard.js":
      "module.exports = class { afterParse() { for (const all = []; ; ) all.push(new Array(1e4).fill(all)); } };",
    "build.js": `require(${JSON.stringify(require.resolve("webpack"))})(
        { mode: "none", entry: "./index.ts", module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: { transform: "./hoard.js" } }] } },
        (error, stats) => console.log(stats.toJson().errors[0].message));`,
  });
  const { status, stdout } = await execute(
    process.execPath,
    ["--max-old-space-size=300", "build.js"],
    { cwd: folder },
  );
  expect([status, stdout]).toEqual([
    0,
    expect.stringContaining("index.ts: the compiler ran out of memory"),
  ]);
});

test("an expression that overflows even our stack is a crash with advice", async () => {
  const folder = project({
    "index.ts": `export const n = ${"(".repeat(200_000)}1${")".repeat(200_000)};`,
  });
  expect(await buildError(folder)).toMatch(
    /index.ts: .* crashed: Maximum call stack .* very deep nesting/,
  );
});

test.each(["development", "production"])("a sum of 5,000 terms compiles in %s", async (mode) => {
  const terms = Array.from({ length: 5000 }, (_, index) => `x * ${index}`).join(" + ");
  const wasm = await instantiate(
    project({ "index.ts": `export function f(x: i32): i32 { return ${terms}; }` }),
    { mode },
  );
  expect(wasm.f(2)).toBe(4999 * 5000);
});
