const path = require("node:path");
const fc = require("fast-check");
const { build, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { load, node } = require("../support/run");

const PROBE = `export const levels = ASC_OPTIMIZE_LEVEL * 10 + ASC_SHRINK_LEVEL;
export const noAssert = <i32>ASC_NO_ASSERT;
export const features = <i32>ASC_FEATURE_SIMD + 2 * <i32>ASC_FEATURE_BULK_MEMORY;
export const bases = ASC_MEMORY_BASE * 100 + ASC_TABLE_BASE;
export const runtime = ASC_RUNTIME;
export const flag = isDefined(FLAG) ? FLAG : 0;
WARNING("careful");`;

const flags = [true, false, 1, 0, "false", "", null];
const levels = [0, 1, 2, 3, 7, -1, 1.5, "2", "high", true, null];
const features = [[], ["simd"], "simd", ["bulk-memory"], ["simd", "bulk-memory"], null];
const VALUES = {
  optimize: [...flags, "-Ospeed", "3z"],
  optimizeLevel: levels,
  shrinkLevel: levels,
  noAssert: flags,
  noExportMemory: flags,
  explicitStart: [true],
  exportStart: [true, false, "", "begin"],
  enable: features,
  disable: features,
  memoryBase: [0, 2048, "4096", 1024.5],
  tableBase: [0, 3, "2"],
  runtime: ["stub", "minimal", "incremental", false],
  uncheckedBehavior: ["never", "sometimes"],
  disableWarning: [[], [102], [235], 102, "102", false, [235, "102"]],
  // All layers agree on the alias, since its order across them is ours on purpose.
  use: [[], ["FLAG=4"], "FLAG=4"],
};

const section = fc
  .subarray(Object.keys(VALUES), { maxLength: 5 })
  .chain((names) =>
    fc.record(Object.fromEntries(names.map((name) => [name, fc.constantFrom(...VALUES[name])]))),
  );
const config = fc.record({
  options: section,
  targets: fc.record({ debug: section, release: section }),
});

/** How the first file names the second, and the files that put the second there. */
const BASES = {
  "": () => ({}),
  "./sub/base.json": (base) => ({ "sub/base.json": base }),
  "./gone.json": () => ({}),
  "./asconfig.json": () => ({}),
  "by-main": (base) => ({
    "node_modules/by-main/package.json": { main: "real.json" },
    "node_modules/by-main/real.json": base,
    "node_modules/by-main/asconfig.json": { options: { use: "FLAG=9" } },
  }),
  "by-exports/strict.json": (base) => ({
    "node_modules/by-exports/package.json": {
      exports: { "./strict.json": { require: "./real.json" } },
    },
    "node_modules/by-exports/real.json": base,
    "node_modules/by-exports/strict.json": { options: { use: "FLAG=9" } },
  }),
};

test("any asconfig.json means what it means to plain asc", async () => {
  const drawn = fc.sample(fc.tuple(config, fc.constantFrom(...Object.keys(BASES)), config), {
    seed: 20260101,
    numRuns: 40,
    unbiased: true,
  });
  const cases = [
    ...drawn.map(([first, name, base]) => ({
      "asconfig.json": { ...first, extends: name },
      ...BASES[name](base),
    })),
    {
      "asconfig.json": {
        options: { optimizeLevel: 2, shrinkLevel: 2 },
        targets: { debug: { optimize: true } },
      },
    },
    { "asconfig.json": { options: { disableWarning: [] } } },
  ];
  const folders = cases.map((files) => project({ "index.ts": PROBE, ...files }));
  const expected = JSON.parse(
    await node([path.join(__dirname, "../support/asc-oracle.mjs"), ...folders]),
  );
  expect(expected).not.toContain(null);

  for (const [index, folder] of folders.entries()) {
    const result = await tryBuild(folder);
    expect([cases[index], result.errors]).toEqual([cases[index], []]);
    const wasm = Object.entries(await load(result).default());
    const actual = {
      ...Object.fromEntries(wasm.map(([name, item]) => [name, item.value ?? "present"])),
      warned: result.warnings.some((warning) => warning.includes("careful")),
    };
    expect([cases[index], actual]).toEqual([cases[index], expected[index]]);
  }
});

test.each([
  [{ options: { shrinkLevel: 3 } }, "asconfig.json:3:5 - shrinkLevel: 3 counts as 2"],
  [{ options: { optimize: "-Ospeed" } }, 'optimize: "-Ospeed" counts as true'],
  [{ options: { optimizeLevel: "high" } }, 'optimizeLevel: "high" counts as 0'],
  [{ extends: "./gone.json" }, 'asconfig.json:2:3 - Cannot find "./gone.json". It is ignored'],
  [{ extends: "./asconfig.json" }, "extends goes in a circle"],
  [{ entries: ["./index.ts", "./more.ts"] }, "To have the exports of ./more.ts, export them"],
])("%j builds, with a warning", async (content, message) => {
  const { errors, warnings } = await tryBuild(
    project({ "index.ts": "", "asconfig.json": content }),
  );
  expect([errors, warnings]).toEqual([[], [expect.stringContaining(message)]]);
});

test("a number in quotes, and entries that only name the imported file, need no warning", async () => {
  const content = { entries: ["index", "."], options: { optimizeLevel: "2" } };
  const folder = project({
    "index.ts": "export const level = ASC_OPTIMIZE_LEVEL;",
    "asconfig.json": content,
  });
  expect((await load(await build(folder)).default()).level.value).toBe(2);
});

test("use: [] leaves the abort that a webassembly/* rule needs", async () => {
  const folder = project({ "index.ts": "export function f(n: i32): i32 { assert(n); return n; }" });
  const result = await build(folder, {
    options: { use: [] },
    rule: { type: "webassembly/async" },
    experiments: { asyncWebAssembly: true },
  });
  expect((await load(result)).f(3)).toBe(3);
});
