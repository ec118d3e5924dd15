const path = require("node:path");
const { build, tryBuild } = require("../support/build");
const { project, writeFiles } = require("../support/project");
const { instantiate, load, loadInRealm, node, save } = require("../support/run");

const basic = project({}, { fixture: "basic" });
const entry = "./greet.ts";

test("webpack's persistent cache restores the asset and warnings, and misses an edited import", async () => {
  const folder = project({
    "index.ts": 'export * from "./lib";',
    "lib.ts": 'export function f(): i32 { WARNING("w"); return 1; }',
  });
  const settings = {
    options: { limit: 0, cache: false },
    cache: { type: "filesystem", cacheDirectory: path.join(folder, ".webpack") },
    snapshot: { module: { hash: true } },
  };
  const run = async () => {
    const result = await tryBuild(folder, settings);
    const { compilation } = result.stats;
    const built = [...compilation.modules].some(
      (module) => module.resource?.endsWith("index.ts") && compilation.builtModules.has(module),
    );
    return [built, result.warnings.length, (await load(result).default()).f()];
  };
  expect(await run()).toEqual([true, 1, 1]);
  expect(await run()).toEqual([false, 1, 1]);
  writeFiles(folder, { "lib.ts": "export function f(): i32 { return 2; }" });
  expect(await run()).toEqual([true, 0, 2]);
});

test.each(["async-node", "node20", "electron-main", "electron-preload"])(
  "the target %s reads from disk",
  async (target) => {
    expect((await instantiate(basic, { entry, target, options: { limit: 0 } })).greet("A")).toBe(
      "Hello, A!",
    );
  },
);

test.each([["electron-renderer"], [["web", "node"]]])(
  "the target %p reads a file: URL, and needs no Node module",
  async (target) => {
    const settings = { entry, target, options: { limit: 0 }, experiments: { outputModule: true } };
    const result = await build(basic, {
      ...settings,
      output: {
        module: true,
        chunkFormat: "module",
        chunkLoading: "import",
        library: { type: "module" },
        publicPath: "auto",
      },
    });
    expect(String(result.assets["main.mjs"])).not.toMatch(/from "(node:)?fs"|require\("fs"\)/);
    const script = 'import create from "./main.mjs"; console.log((await create()).greet("A"));';
    expect(await node(["--input-type=module", "-e", script], { cwd: save(result) })).toBe(
      "Hello, A!",
    );
  },
);

test("a UMD library, in a realm with nothing but the language", async () => {
  const output = { library: { type: "umd" }, globalObject: "globalThis" };
  const bundle = loadInRealm(
    await build(basic, { entry, target: "web", output, options: { limit: true } }),
  );
  expect((await bundle.default()).greet("é".repeat(100))).toBe(`Hello, ${"é".repeat(100)}!`);
});
