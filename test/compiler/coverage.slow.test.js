// Runs sources through the transformer for Jest. test/e2e/integrations/ has the real runners.
const path = require("node:path");
const { build } = require("../support/build");
const { CALLS, FILES, istanbulCoverage, listReport } = require("../support/coverage");
const { installed, project } = require("../support/project");
const { node } = require("../support/run");

/** Builds with counters in a new process, runs each group of calls on a new instance, and gives the report. */
async function coverageOf(folder, groups, options = {}, prelude = "") {
  const context = {
    config: {
      rootDir: folder,
      runner: require.resolve("jest-runner"),
      ...Object.fromEntries(
        [
          "forceCoverageMatch",
          "testPathIgnorePatterns",
          "testRegex",
          "testMatch",
          "coveragePathIgnorePatterns",
          "setupFiles",
          "setupFilesAfterEnv",
        ].map((name) => [name, []]),
      ),
    },
    collectCoverage: true,
    collectCoverageFrom: ["**/*.ts"],
    coverageProvider: "babel",
  };
  const script = `const file = ${JSON.stringify(path.join(folder, "assembly/index.ts"))};
    const transformer = require("asc-loader/jest").createTransformer(${JSON.stringify(options)});
    const { code } = transformer.process("", file, ${JSON.stringify(context)});
    ${prelude}
    const glue = {};
    new Function("module", "require", code)(glue, require);
    (async () => {
      for (const calls of ${JSON.stringify(groups)}) await new Function("exports", calls)(await glue.exports.default());
      console.log(JSON.stringify(globalThis.__coverage__));
    })();`;
  return listReport(JSON.parse(await node(["-e", script], { cwd: folder })), folder);
}

test.each([
  ["by default", {}],
  ["optimized", { optimizeLevel: 3 }],
  ["with the stub runtime", { runtime: "stub" }],
  ["in the fallback", { fallback: true }, "delete globalThis.WebAssembly;"],
])("every count is istanbul's: %s", async (_, options, prelude = "") => {
  expect(await coverageOf(project(FILES), CALLS, options, prelude)).toEqual(
    listReport(istanbulCoverage(FILES, CALLS)),
  );
});

test("so it is with the oldest asc", async () => {
  const folder = project(FILES, { packages: { assemblyscript: installed("assemblyscript-0.27") } });
  expect(await coverageOf(folder, CALLS)).toEqual(listReport(istanbulCoverage(FILES, CALLS)));
});

test("code that asc decides at compile time still compiles, and is counted", async () => {
  const source = `@inline function isText<T>(): bool { return isString<T>(); }
@inline const OFFSET = true ? 4 : 8;
function size<T>(value: T): i32 {
  if (isText<T>() && true) return value.length;
  return load<i32>(0, OFFSET) * 0;
}
export function run(): i32 { return size("ab") + size(1) + size(2); }`;
  const report = await coverageOf(project({ "assembly/index.ts": source }), ["exports.run()"]);
  expect(
    report["assembly/index.ts"].map((line) => line.replace(/-\d.*:|,.*:/, ":")).sort(),
  ).toEqual(
    [
      "binary-expr 4:6: 3,1",
      "cond-expr 2:23: 1,0",
      "function isText 1:35: 3",
      "function run 7:27: 1",
      "function size 3:32: 3",
      "if 4:2: 1,2",
      "statement 1:37: 3",
      "statement 2:23: 1",
      "statement 4:2: 3",
      "statement 4:27: 1",
      "statement 5:2: 2",
      "statement 7:29: 1",
    ].sort(),
  );
});

test("a function that waits counts each statement once", async () => {
  const source = `@js.promise @external.js("return Promise.resolve(2);") declare function two(): i32;
@js.promise export function run(): i32 {
  const first = two();
  return first + two();
}`;
  expect(
    await coverageOf(project({ "assembly/index.ts": source }), ["return exports.run()"]),
  ).toEqual({
    "assembly/index.ts": [
      "function run 2:39-5:1: 1",
      "statement 3:16-3:21: 1",
      "statement 4:2-4:23: 1",
    ],
  });
});

test("packages, ignored files and the code that a transform generates are left out", async () => {
  const files = {
    "assembly/index.ts": `import { JSON } from "json-as";
import { one } from "./ignored";
@json class Point { x: i32; }
export function run(): string { one(); return JSON.stringify<Point>({ x: 1 }); }`,
    "assembly/ignored.ts": "/* istanbul ignore file */\nexport function one(): i32 { return 1; }",
  };
  const folder = project(files, { packages: { "json-as": installed("json-as") } });
  expect(await coverageOf(folder, ["exports.run()"], { transform: ["json-as/transform"] })).toEqual(
    {
      "assembly/index.ts": [
        "function run 4:30-4:80: 1",
        "statement 4:32-4:38: 1",
        "statement 4:39-4:78: 1",
      ],
    },
  );
});

test("a binary with counters does not reach a bundle through the cache", async () => {
  const folder = project(FILES);
  await coverageOf(folder, []);
  const { assets, binaries } = await build(folder, {
    entry: "./assembly/index.ts",
    options: { limit: 0 },
  });
  const imports = WebAssembly.Module.imports(new WebAssembly.Module(assets[binaries[0]]));
  expect(imports.map(({ module, name }) => `${module}.${name}`)).toEqual(["env.abort"]);
});
