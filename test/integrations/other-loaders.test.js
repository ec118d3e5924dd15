const { build, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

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
