const { installed, project } = require("../support/project");
const { execute } = require("../support/run");

/** Takes a list of steps, each with the files to write and the options to build with. */
const SCRIPT = `const fs = require("node:fs");
const build = require("node:util").promisify(require("webpack"));
(async () => {
  for (const [files, options] of JSON.parse(process.argv[2])) {
    for (const [name, text] of Object.entries(files)) fs.writeFileSync(name, text);
    const rules = [{ test: /\\.ts$/, loader: "asc-loader", options }];
    await build({ mode: "development", entry: "./index.ts", module: { rules } });
    fs.writeSync(2, "built\\n");
  }
})();`;

/** The lines that each step prints. */
async function logsOf(steps, NODE_DEBUG = "asc-loader") {
  const folder = project(
    { "index.ts": 'export * from "./lib";', "lib.ts": "export const n = 1;", "build.js": SCRIPT },
    { packages: { webpack: installed("webpack") } },
  );
  const parameters = ["build.js", JSON.stringify(steps)];
  const { stderr } = await execute(process.execPath, parameters, {
    cwd: folder,
    env: { NODE_DEBUG },
  });
  return stderr.split("built\n").map((text) => text.replace(/^ASC-LOADER \d+: /gm, ""));
}

test("NODE_DEBUG tells a hit from a miss, and names what has changed", async () => {
  const logs = await logsOf([
    [{}, {}],
    [{}, {}],
    [{ "lib.ts": "export const n = 2;" }, {}],
    [{}, { noAssert: true }],
    [{ "index.ts": 'export { n } from "./lib";' }, { noAssert: true }],
    [{}, { cache: false }],
    [{}, { cache: "lib.ts/cache" }],
  ]);
  expect(logs.map((log) => /^index.ts: (cache hit|cache miss.*)/m.exec(log)?.[1])).toEqual([
    "cache miss, because there is no entry for it",
    "cache hit",
    "cache miss, because lib.ts has changed",
    'cache miss, because the option "noAssert" has changed',
    "cache miss, because index.ts has changed",
    'cache miss, because the option "cache" is false',
    "cache miss, because there is no entry for it",
    undefined,
  ]);
  expect(logs[0]).toContain("starting a compiler thread");
  expect(logs[6]).toMatch(/cannot write the cache in .*lib.ts.cache: ENOTDIR/);
});

test("it says why a thread is replaced, and nothing at all unless it is set", async () => {
  const options = { transform: "./t.cjs" };
  const steps = [[{ "t.cjs": "module.exports = class {};" }, options]];
  const [first] = await logsOf(steps);
  expect(first).toContain('cache miss, because it runs a transform, and "cache" is not set');
  expect(first).toContain("replacing a compiler thread, because it has run a transform");
  expect((await logsOf(steps, "")).join("")).toBe("");
});
