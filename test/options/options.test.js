const path = require("node:path");
const { validate } = require("schema-utils");
const { matchesRule } = require("../../dist/options/matches-rule");
const { SET_BY_LOADER } = require("../../dist/options/unsupported");
const { loaderSchema } = require("../../dist/options/schema");
const { build, buildError, tryBuild } = require("../support/build");
const { checkout, project } = require("../support/project");
const { instantiate, load, node } = require("../support/run");

/** Reports the options that it was compiled with. */
const PROBE = `export const levels = ASC_OPTIMIZE_LEVEL * 10 + ASC_SHRINK_LEVEL;
export const noAssert = ASC_NO_ASSERT;
export const simd = ASC_FEATURE_SIMD;
export const flag = isDefined(FLAG) ? FLAG : 0;`;

async function probe(files, settings) {
  const wasm = await instantiate(project({ "src/index.ts": PROBE, ...files }), {
    entry: "./src/index.ts",
    ...settings,
  });
  return {
    levels: wasm.levels.value,
    noAssert: wasm.noAssert.value,
    simd: wasm.simd.value,
    flag: wasm.flag.value,
  };
}

const basic = project({}, { fixture: "basic" });

test.each([
  ["development", 0, false, true],
  ["production", 31, true, false],
  ["none", 31, false, false],
])("the defaults in %s", async (mode, levels, noAssert, debug) => {
  expect(await probe({}, { mode })).toMatchObject({ levels, noAssert });
  const module = await load(await build(basic, { mode, entry: "./add.ts" })).compile();
  expect(WebAssembly.Module.customSections(module, "name")).toHaveLength(debug ? 1 : 0);
});

test.each([
  [{ optimiseLevel: 1 }, 'Unknown option "optimiseLevel". Did you mean "optimizeLevel"?'],
  [{ outFile: "x.wasm" }, 'The option "outFile" cannot be set: the loader names the output'],
  [{ noTreeShaking: true }, 'asc has dropped the option "noTreeShaking"'],
  [{ useRelativePath: true }, "put `[path]` in `name`"],
  [{ optimizeLevel: 9 }, "options.optimizeLevel should be >= 0 and <= 3"],
  [
    { limit: "lots" },
    `options.limit should be a number of bytes such as 8096 or "8096", true or false, but is 'lots'`,
  ],
  [
    { runtime: "full" },
    "Cannot find the runtime full.ts. The built-in ones are marksweep, incremental, minimal, stub.",
  ],
  [{ lib: "./nowhere" }, 'Cannot find the folder nowhere, which "lib" names.'],
  [{ config: "./no.json" }, 'Cannot find "./no.json"'],
  [{ target: "fast" }, 'No asconfig.json has the target "fast"'],
])("%p is refused", async (options, message) => {
  expect(await buildError(basic, { entry: "./add.ts", options, validate: false })).toContain(
    message,
  );
});

test("the quick check accepts exactly what schema-utils does", () => {
  const numbers = [-1, 0, 1, 2.5, 3, 4, 65537, 2 ** 32, Infinity, NaN];
  const strings = ["", "x", "12", "3z", "AS235, 1", "named", "clamp", "always", "true"];
  const values = [
    ...numbers,
    ...strings,
    true,
    false,
    null,
    {},
    [],
    ["a"],
    [""],
    [1],
    ["AS1", 2],
    /x/,
    () => "",
  ];
  const accepted = (name, value) => {
    try {
      validate(loaderSchema, { [name]: value });
      return true;
    } catch {
      return false;
    }
  };
  const differing = Object.entries(loaderSchema.properties).flatMap(([name, rule]) =>
    values
      .filter((value) => matchesRule(value, rule) !== accepted(name, value))
      .map((value) => `${name}: ${value}`),
  );
  expect(differing).toEqual([]);
});

test("every option of asc is either taken or refused with a reason", async () => {
  const script =
    'import asc from "assemblyscript/asc"; console.log(Object.keys(asc.options).join(" "))';
  const names = (await node(["--input-type=module", "-e", script], { cwd: checkout }))
    .split(" ")
    .filter((name) => /^\w/.test(name));
  expect(names).toContain("shrinkLevel");
  expect(
    names.filter((name) => !(name in loaderSchema.properties) && !SET_BY_LOADER.has(name)),
  ).toEqual([]);
});

test("options in a loader's query string are read as what they spell", async () => {
  const settings = {
    entry: "asc-loader?sync&optimizeLevel=2&noAssert=true&use=FLAG=7!./src/index.ts",
    module: {},
  };
  expect(await probe({}, settings)).toMatchObject({ levels: 20, noAssert: true, flag: 7 });
});

describe("older spellings", () => {
  test.each([{ explicitStart: true }, { exportStart: true }])(
    "%p leaves the start to the caller",
    async (options) => {
      const source = "export let ready = false; ready = true;";
      const wasm = await instantiate(project({ "index.ts": source }), { options });
      expect(wasm.ready.value).toBe(false);
      wasm._start();
      expect(wasm.ready.value).toBe(true);
    },
  );

  test("lists as strings, levels as strings, and the flags of older loaders", async () => {
    const options = {
      bind: true,
      coverage: true,
      validate: true,
      lowMemoryLimit: true,
      enable: "threads, simd",
      use: "FLAG=4,OTHER=1",
      optimize: "2z",
    };
    expect(await probe({}, { options })).toMatchObject({ simd: true, flag: 4, levels: 22 });
    expect(
      (await build(basic, { entry: "./add.ts", options: { measure: true } })).logs.join(),
    ).toContain("Stats");
  });
});

describe("asconfig.json", () => {
  const files = {
    "asconfig.json": { options: { use: "FLAG=9" } },
    "src/asconfig.json": {
      extends: "shared/base.json",
      entries: ["./index.ts"],
      options: { shrinkLevel: 2, noAssert: true, bindings: "esm", sourceMap: true },
      targets: {
        debug: { optimizeLevel: 1, outFile: "debug.wasm" },
        release: { optimizeLevel: 2 },
        tiny: { use: ["FLAG=2"] },
      },
    },
    "node_modules/shared/base.json": {
      options: { optimizeLevel: 3, shrinkLevel: 0, enable: ["simd"], use: ["FLAG=1"] },
    },
  };

  test.each([
    [
      "the nearest file, with what it extends",
      {},
      { levels: 12, noAssert: true, simd: true, flag: 1 },
    ],
    ["the release target outside development", { mode: "none" }, { levels: 22 }],
    ["a named target", { options: { target: "tiny" } }, { levels: 32, flag: 2 }],
    [
      "the rule over it, false and 0 too",
      { options: { noAssert: false, shrinkLevel: 0, disable: "simd", use: "FLAG=3" } },
      { levels: 10, noAssert: false, simd: false, flag: 3 },
    ],
    ["an empty list over it", { options: { use: [] } }, { flag: 0 }],
    ["a named file", { options: { config: "asconfig.json" } }, { levels: 0, flag: 9 }],
    ["none", { options: { config: false } }, { levels: 0, flag: 0 }],
  ])("%s", async (_, settings, expected) => {
    expect(await probe(files, settings)).toMatchObject(expected);
  });

  test("comments and trailing commas are read", async () => {
    expect(
      await probe({ "asconfig.json": '{ // why\n "options": { "use": ["FLAG=5",], /* x */ }, }' }),
    ).toMatchObject({ flag: 5 });
  });

  test.each([
    ['{\n  "options": { "debug" true }\n}', "asconfig.json:2:24 - Invalid JSON: colon expected."],
    ['{ "targets": [] }', "asconfig.json:1:3 - targets must be an object."],
    ['{ "extends": "gone" }', 'asconfig.json:1:3 - Cannot find "gone".'],
  ])("%j is reported at its place", async (text, message) => {
    expect(await buildError(project({ "index.ts": "", "asconfig.json": text }))).toContain(message);
  });

  test("an unknown option is a warning", async () => {
    const { errors, warnings } = await tryBuild(
      project({ "index.ts": "", "asconfig.json": { options: { noAsert: true } } }),
    );
    expect([errors, warnings]).toEqual([[], [expect.stringContaining('Did you mean "noAssert"?')]]);
  });
});

test("lib gives globals, which reach no other compile", async () => {
  const folder = project({
    "index.ts":
      'import { deep } from "inner/deep"; export function f(): i32 { return shared() + deep; }',
    "one/globals.ts":
      'import { deep } from "./inner/deep"; export function shared(): i32 { return deep; }',
    "one/inner/deep.ts": "export const deep = 1;",
    "two/globals.ts": "export function shared(): i32 { return 20; }",
    "two/inner/deep.ts": "export const deep = 2;",
  });
  expect((await instantiate(folder, { options: { lib: path.join(folder, "one") } })).f()).toBe(2);
  expect((await instantiate(folder, { options: { lib: "two/globals.ts" } })).f()).toBe(22);
  expect(await buildError(folder)).toContain("File 'inner/deep' not found");
});

test("path, SIMD, threads and a custom runtime", async () => {
  const folder = project({
    "index.ts": `import { four } from "vendored";
export function lanes(): i32 { return i32x4.extract_lane(i32x4.add(i32x4.splat(four), i32x4.splat(1)), 2); }
export function bump(): i32 { return atomic.add<i32>(memory.data(4, 4), 1); }
export function echo(text: string): string { return text + RUNTIME_NAME; }`,
    "vendor/vendored/index.ts": "export const four = 4;",
    "runtime/own.ts": 'import "rt/stub";\n@global @lazy const RUNTIME_NAME = " by own";',
  });
  const wasm = await instantiate(folder, {
    options: { path: "vendor", enable: ["simd", "threads"], runtime: "./runtime/own" },
  });
  expect([wasm.lanes(), wasm.bump(), wasm.bump(), wasm.echo("made")]).toEqual([
    5,
    0,
    1,
    "made by own",
  ]);
});

test("exportRuntime is on only when a managed value crosses, unless it is set", async () => {
  const has = async (entry, options) => "__new" in (await instantiate(basic, { entry, options }));
  expect([
    await has("./add.ts"),
    await has("./greet.ts"),
    await has("./add.ts", { exportRuntime: true }),
  ]).toEqual([false, true, true]);
  const wasm = await instantiate(basic, {
    entry: "./greet.ts",
    options: { exportRuntime: false, noExportMemory: true },
  });
  expect([wasm.__new, wasm.memory, wasm.greet("A")]).toEqual([undefined, undefined, "Hello, A!"]);
});

test("modules with different options, built at once, do not mix", async () => {
  const flags = [1, 2, 3, 4, 5, 6];
  const folder = project({
    "probe.ts": PROBE,
    "index.js": flags
      .map((flag) => `export { flag as f${flag} } from "./probe.ts?v=${flag}";`)
      .join("\n"),
  });
  const rules = flags.map((flag) => ({
    resourceQuery: `?v=${flag}`,
    loader: "asc-loader",
    options: { use: `FLAG=${flag}`, exportType: "named", sync: true },
  }));
  const bundle = load(await build(folder, { entry: "./index.js", module: { rules } }));
  expect(flags.map((flag) => bundle[`f${flag}`].value)).toEqual(flags);
});

test.each([
  ["-O3z", "3z"],
  ["O2s", "2s"],
  ["-1", "1"],
  ["-0", false],
  ["-O", true],
  ["-Oz", "z"],
])("optimize: %p is %p", async (older, plain) => {
  const [one, other] = [
    await probe({}, { options: { optimize: older } }),
    await probe({}, { options: { optimize: plain } }),
  ];
  expect(one.levels).toEqual(other.levels);
});

test("the older loader's spellings, and its defaults spelt out", async () => {
  const options = {
    enable: "mutable-global,sign-extension",
    measure: 1,
    noLib: false,
    noTreeShaking: false,
    noEmit: false,
  };
  const result = await build(basic, { entry: "./add.ts", options });
  expect((await load(result).default()).add(1, 2)).toBe(3);
  expect(result.logs.join()).toContain("Stats");
});

test("no option's error shows a regular expression", () => {
  const { loaderSchema } = require("../../dist/options/schema");
  const { validateOptions } = require("../../dist/options/validate");
  for (const name of Object.keys(loaderSchema.properties)) {
    for (const value of ["^^", ["^^"], [{}], -1, {}]) {
      let message = "";
      try {
        validateOptions(loaderSchema, { [name]: value });
      } catch (error) {
        message = error.message;
      }
      expect(message).not.toMatch(/pattern|\\d|\]\?/);
      if (value === -1) expect(message).toContain(`options.${name}`);
    }
  }
});
