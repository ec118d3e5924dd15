const fs = require("node:fs");
const { build } = require("./support/build");
const { project } = require("./support/project");
const { load, loadInRealm } = require("./support/run");

const SOURCE = `@external("env", "report") declare function report(text: string): void;
export const INTS_ID = idof<Int32Array>();
const prefix = ["Hel", "lo, "].join("");
export function greet(name: string): string { report(name); console.log(name); return prefix + name; }
export function total(values: Int32Array): i32 { return values.reduce<i32>((sum, value) => sum + value, 0); }
export function fail(): void { throw new Error("stop"); }
export class Tally { constructor(public count: i32) {} next(): i32 { return ++this.count; } }`;

const folder = project({
  "assembly/module.ts": SOURCE,
  "assembly/plain.ts": "export function add(a: i32, b: i32): i32 { return a + b; }",
  "pointers.js": 'export * as module from "./assembly/module"; export * from "asc-loader/runtime";',
  "bound.js":
    'export * as module from "./assembly/module"; export * from "asc-loader/runtime/bind";',
  "default.js": 'export { default } from "./assembly/plain";',
});
const buildWith = (entry, options, more) =>
  build(folder, { entry, options, resolve: { extensions: [".ts", ".js"] }, ...more });
const read = (url) => fs.promises.readFile(new URL(url));

let log;
beforeEach(() => (log = jest.spyOn(console, "log").mockImplementation(() => {})));
afterEach(() => log.mockRestore());

describe("as-loader", () => {
  const options = {
    name: "[name].[contenthash].wasm",
    limit: 0,
    exportRuntime: true,
    optimizeLevel: 1,
    coverage: false,
    bind: true,
  };

  test("pointers, with the helpers of @assemblyscript/loader", async () => {
    const { module, instantiate } = load(await buildWith("./pointers.js", options));
    const reported = [];
    const result = await instantiate(module, read, {
      env: { report: (pointer) => reported.push(result.exports.__getString(pointer)) },
    });
    const {
      greet,
      total,
      fail,
      Tally,
      INTS_ID,
      __newString,
      __getString,
      __newArray,
      __pin,
      __unpin,
    } = result.exports;
    const name = __pin(__newString("Ada"));
    expect([__getString(greet(name)), reported, log.mock.calls]).toEqual([
      "Hello, Ada",
      ["Ada"],
      [["Ada"]],
    ]);
    __unpin(name);
    expect([total(__newArray(INTS_ID, [1, 2, 3])), new Tally(4).next()]).toEqual([6, 5]);
    expect(fail).toThrow("stop at assembly/module.ts:6");
    expect(result).toMatchObject({
      type: "wasm",
      instance: expect.any(WebAssembly.Instance),
      module: expect.any(WebAssembly.Module),
    });
  });

  test("bound values", async () => {
    const { module, instantiate, RETURN_TYPES } = load(await buildWith("./bound.js", options));
    const imports = { env: { report: jest.fn() } };
    const result = await instantiate(module, async (url) => new Response(await read(url)), imports);
    const { exports, unboundExports } = result;
    exports.greet.returnType = RETURN_TYPES.STRING;
    expect([result.type, exports.greet("Ada"), imports.env.report.mock.calls]).toEqual([
      "wasm-bound",
      "Hello, Ada",
      [["Ada"]],
    ]);
    expect(exports.__getString(unboundExports.greet(unboundExports.__newString("B")))).toBe(
      "Hello, B",
    );
    expect(result.importObject).toBe(imports);
  });

  test("load may be left out, and is not called for an inlined binary", async () => {
    const imports = { env: { report() {} } };
    const emitted = load(await buildWith("./bound.js", options));
    expect((await emitted.instantiate(emitted.module, undefined, imports)).exports.greet("A")).toBe(
      "Hello, A",
    );
    const inlined = load(await buildWith("./bound.js", { limit: true }));
    const never = jest.fn();
    expect((await inlined.instantiate(inlined.module, never, imports)).exports.greet("B")).toBe(
      "Hello, B",
    );
    expect(never).not.toHaveBeenCalled();
    await expect(inlined.instantiate(inlined.module.url)).rejects.toThrow("import * as module");
  });

  test.each(["./pointers.js", "./bound.js"])(
    "the fallback of %s, in a realm without WebAssembly",
    async (entry) => {
      const imports = { env: { report() {} } };
      const globals = { console, TextDecoder };
      const inRealm = async (more) =>
        loadInRealm(
          await buildWith(entry, { limit: true, ...more }),
          { ...globals },
          "delete globalThis.WebAssembly",
        );
      const { module, instantiate } = await inRealm({ fallback: true });
      const { type, exports } = await instantiate(module, read, imports, true);
      expect([type, exports.greet("Ada"), exports.total(Int32Array.of(1, 2))]).toEqual([
        "js",
        "Hello, Ada",
        3,
      ]);
      await expect(instantiate(module, read, imports)).rejects.toThrow(
        "the `fallback` argument of instantiate() is not set",
      );
      const without = await inRealm({});
      await expect(
        without.instantiate(without.module, read, imports, true, () => false),
      ).rejects.toThrow("the `fallback` loader option is not set");
    },
  );

  test("those who do not import the runtimes ship none of them", async () => {
    const { assets } = await buildWith("./default.js", {}, { mode: "production" });
    expect(String(assets["main.js"])).not.toMatch(/__newString|__asc|wasm-bound/);
  });
});

test("assemblyscript-typescript-loader: its options, and its promise of the exports", async () => {
  const options = {
    limit: 1,
    name: "static/assembly/[name].[hash:8].wasm",
    optimize: "3",
    validate: true,
    measure: false,
    importMemory: true,
    use: "Math=JSMath",
    sourceMap: "",
  };
  const result = await buildWith("./default.js", options);
  const memory = new WebAssembly.Memory({ initial: 10 });
  const exports = await load(result).default({ env: { memory } });
  expect([exports.add(1, 2), exports.memory === memory, result.binaries]).toEqual([
    3,
    true,
    [expect.stringMatching(/^static\/assembly\/plain\.\w{8}\.wasm$/)],
  ]);
});
