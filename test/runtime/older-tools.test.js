const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { load, loadInRealm, save } = require("../support/run");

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
  "assembly/raw.ts": `export function length(text: usize): i32 { return changetype<string>(text).length; }`,
  "assembly/text.ts": `const prefix = ["a", "b"].join("");
    export function tag(text: string): string { return prefix + text; }
    export function rows(): string[][] { return [["x"], ["y", "z"]]; }
    export function floats(): Float32Array { return new Float32Array(2).fill(1.5); }
    export function count(values: i32[]): i32 { return values.length; }`,
  "raw.js": 'export * as module from "./assembly/raw"; export * from "asc-loader/runtime";',
  "text.js": `export * as module from "./assembly/text"; export { instantiate as pointers } from "asc-loader/runtime";
    export * from "asc-loader/runtime/bind";`,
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

  test.each([
    ["readFile", fs.promises.readFile],
    ["readFileSync", fs.readFileSync],
    ["a resolved path", (name) => fs.promises.readFile(path.resolve(folder, name))],
    ["a URL", read],
  ])("load may be %s, in a folder with an awkward name", async (_, loadFile) => {
    const minified = { mode: "production", optimization: { minimize: true } };
    const { module, instantiate, pointers } = load(
      await buildWith("./text.js", { limit: 0, outputPath: "a b é" }, minified),
    );
    expect((await instantiate(module, loadFile)).exports.tag("c")).toBe("abc");
    const { tag, __newString, __getString } = (await pointers(module, loadFile)).exports;
    expect(__getString(tag(__newString("d")))).toBe("abd");
  });

  test("a load that fails for a reason of its own is called once", async () => {
    const { module, instantiate } = load(await buildWith("./text.js", options));
    const failing = jest.fn().mockRejectedValue(new Error("offline"));
    await expect(instantiate(module, failing)).rejects.toThrow("offline");
    expect(failing).toHaveBeenCalledTimes(1);
  });

  test("a URL in place of the module", async () => {
    const result = await buildWith("./text.js", { limit: 0 });
    const { module, instantiate, pointers, RETURN_TYPES } = load(result);
    const inlined = load(await buildWith("./text.js", { limit: true })).module.url;
    const file = path.join(save(result), result.binaries[0]);
    for (const url of [file, new String(file), module.url, inlined]) {
      const { tag, __newString, __getString } = (
        await pointers(url, fs.promises.readFile, Object.freeze({}))
      ).exports;
      expect(__getString(tag(__newString("c")))).toBe("abc");
    }
    const { tag, rows, floats, count } = (await instantiate(file, fs.promises.readFile)).exports;
    tag.returnType = RETURN_TYPES.STRING;
    rows.returnType = RETURN_TYPES.STRINGARRAYARRAY;
    floats.returnType = RETURN_TYPES.FLOAT32ARRAY;
    expect([tag("c"), rows(), [...floats()]]).toEqual(["abc", [["x"], ["y", "z"]], [1.5, 1.5]]);
    expect(() => count([1])).toThrow(
      "count() takes an array only if instantiate() is given the module",
    );
    await expect(pointers(file, read, {}, true, () => false)).rejects.toThrow(
      "a URL has no fallback",
    );
  });

  test("a URL of a binary that takes functions, and declares one import twice", async () => {
    const result = await build(
      project({
        "index.ts": `@external("app", "see") declare function seeWhole(n: i32): i32;
@external("app", "see") declare function seeFraction(n: f64): f64;
export function both(): f64 { return seeWhole(1) + seeFraction(0.25); }
export function apply(f: (n: i32) => i32): i32 { return f(3); }
export function twice(): (n: i32) => i32 { return (n: i32): i32 => n * 2; }`,
      }),
      { options: { limit: 0 } },
    );
    const file = path.join(save(result), result.binaries[0]);
    const { instantiate, pointers } = load(await buildWith("./text.js", { limit: 0 }));
    const host = Object.freeze({ app: Object.freeze({ see: (n) => n * 2 }) });
    const { both, apply, twice } = (await pointers(file, fs.promises.readFile, host)).exports;
    expect([both(), apply(twice())]).toEqual([2.5, 6]);
    const { exports } = await instantiate(file, fs.promises.readFile, host);
    expect(() => exports.apply((n) => n)).toThrow("apply() takes a function only if");
  });

  test("fallback() gives the JavaScript version, and is there only with the option", async () => {
    const result = await buildWith("./text.js", { fallback: true, limit: true });
    const { module } = loadInRealm(result, { TextDecoder }, "delete globalThis.WebAssembly");
    expect((await module.fallback()).tag("c")).toBe("abc");
    expect("fallback" in load(await buildWith("./text.js", {})).module).toBe(false);
  });

  test("a helper that needs the runtime names the option that gives it", async () => {
    const exportsWith = async (more) => {
      const { module, instantiate } = load(await buildWith("./raw.js", more));
      return (await instantiate(module)).exports;
    };
    const without = await exportsWith({});
    for (const name of ["__newString", "__pin", "__collect", "__newArray"])
      expect(() => without[name]("1")).toThrow(
        `${name}() needs the module's runtime. Set the loader option \`exportRuntime: true\``,
      );
    const { length, __newString } = await exportsWith({ exportRuntime: true });
    expect(length(__newString("four"))).toBe(4);
  });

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
