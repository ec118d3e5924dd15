const path = require("node:path");
const { build, buildError } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

const basic = project({}, { fixture: "basic" });
const entry = "./greet.ts";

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
