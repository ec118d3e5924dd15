const path = require("node:path");
const { build, buildError, tryBuild } = require("../support/build");
const { installed, project, writeFiles } = require("../support/project");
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

describe("Rspack", () => {
  const bundler = "Rspack";

  test.each([
    ["inlined", { options: { limit: true } }],
    ["emitted", { options: { limit: 0 }, output: { publicPath: "/x/" }, devtool: "source-map" }],
    ["in production", { options: { limit: 0 }, mode: "production" }],
  ])("%s", async (_, settings) => {
    const result = await build(basic, { bundler, entry, ...settings });
    expect(result.binaries).toHaveLength(settings.options.limit ? 0 : 1);
    expect((await load(result).default()).greet("A")).toBe("Hello, A!");
  });

  test("classes, decorators, host modules, named exports and the fallback", async () => {
    const classes = await build(project({}, { fixture: "classes" }), {
      bundler,
      options: { fallback: true },
    });
    expect(new (await load(classes, { hidden: ["WebAssembly"] }).default()).Square(3).area()).toBe(
      9,
    );
    expect((await instantiate(project({}, { fixture: "decorators" }), { bundler })).run(2)).toBe(
      35,
    );
    const imports = { app: { respond() {}, stamp() {}, LIMIT: 0 }, env: { notify() {} } };
    expect(
      (await instantiate(project({}, { fixture: "host" }), { bundler }, imports)).words(),
    ).toBe("hello goodbye");
    expect((await load(await build(basic, { bundler, entry: "./add.ts?named" }))).add(1, 2)).toBe(
      3,
    );
  });

  test("packages and aliases", async () => {
    const folder = project({
      "index.ts": 'export * from "pkg"; export * from "@/b";',
      "node_modules/pkg/package.json": { ascMain: "x.ts" },
      "node_modules/pkg/x.ts": "export const a = 1;",
      "src/b.ts": "export const b = 2;",
    });
    const wasm = await instantiate(folder, {
      bundler,
      resolve: { alias: { "@": path.join(folder, "src") } },
    });
    expect([wasm.a.value, wasm.b.value]).toEqual([1, 2]);
  });

  test("a prebuilt binary needs the rule's type, and the error says so", async () => {
    const { assets } = await build(basic, {
      entry: "./add.ts",
      options: { limit: 0, name: "add.wasm" },
    });
    const folder = project({ "add.wasm": assets["add.wasm"] });
    const settings = (type) => ({
      bundler,
      entry: "./add.wasm",
      rule: { test: folder, loader: "asc-loader/wasm", type },
    });
    expect(await buildError(folder, settings())).toContain(
      'Add `type: "javascript/auto"` to the rule',
    );
    expect((await instantiate(folder, settings("javascript/auto"))).exports.add(1, 2)).toBe(3);
  });

  test("errors in sources and options", async () => {
    expect(
      await buildError(project({ "index.ts": "export const a: i32 = b;" }), { bundler }),
    ).toContain("index.ts:1:23 - TS2304");
    expect(await buildError(basic, { bundler, entry, options: { limit: {} } })).toContain(
      "options.limit should be",
    );
  });
});

test("thread-loader, which cannot emit files, inlines and warns", async () => {
  const threads = {
    loader: require.resolve("thread-loader"),
    options: { workers: 1, poolTimeout: 50 },
  };
  const folder = project({ "index.ts": 'export * from "./greet";' }, { fixture: "basic" });
  const result = await tryBuild(folder, {
    module: {
      rules: [
        {
          test: /\.ts$/,
          use: [threads, { loader: "asc-loader", options: { limit: 0, fallback: true } }],
        },
      ],
    },
  });
  expect([result.errors, result.binaries, result.warnings]).toEqual([
    [],
    [],
    [expect.stringContaining("cannot emit files")],
  ]);
  for (const hidden of [[], ["WebAssembly"]])
    expect((await load(result, { hidden }).default()).greet("A")).toBe("Hello, A!");
});

describe("beside TypeScript", () => {
  const files = {
    "package.json": { type: "commonjs" },
    "tsconfig.json": { compilerOptions: { module: "esnext", target: "es2022", rootDir: "." } },
    "assembly/add.ts": "export function add(a: i32, b: i32): i32 { return a + b; }",
    "app.ts":
      'import create from "./assembly/add"; const one: number = 1; export default async () => (await create()).add(one, 2);',
    "app.mts":
      'import { add } from "./assembly/add.ts?named"; const one: number = 1; export default async () => add(one, 2);',
  };
  const ours = { test: /\.ts$/, include: /assembly/, loader: "asc-loader" };

  test.each([
    ["ts-loader", { transpileOnly: true }],
    ["babel-loader", { presets: [require.resolve("@babel/preset-typescript")] }],
  ])("%s", async (name, options) => {
    const rules = [
      ours,
      { test: /\.ts$/, exclude: /assembly/, loader: require.resolve(name), options },
    ];
    expect(
      await instantiate(project(files), {
        entry: "./app.ts",
        module: { rules },
        resolve: { extensions: [".ts", ".js"] },
      }),
    ).toBe(3);
  });

  test('experiments.typescript, under "type": "commonjs"', async () => {
    const result = await build(project(files), {
      entry: "./app.mts",
      module: { rules: [ours] },
      experiments: { typescript: true },
    });
    expect(await (await load(result)).default()).toBe(3);
  });
});

test("assemblyscript 0.27.37", async () => {
  const packages = { assemblyscript: installed("assemblyscript-0.27") };
  const version = 'export const version = ASC_VERSION_MINOR; export * from "./index";';
  const classes = project({ "entry.ts": version }, { fixture: "classes", packages });
  for (const [mode, hidden] of [
    ["development", []],
    ["production", []],
    ["development", ["WebAssembly"]],
  ]) {
    const wasm = await load(
      await build(classes, { entry: "./entry.ts", mode, options: { fallback: hidden.length > 0 } }),
      { hidden },
    ).default();
    const counter = new wasm.Counter(1).add(undefined, "a");
    const team = wasm.echoTeam({ lead: null, members: new Map([["a", counter]]) });
    expect([wasm.version.value, team.members.get("a").value, wasm.makeShape(2).area()]).toEqual([
      27, 8, -1,
    ]);
  }
});
