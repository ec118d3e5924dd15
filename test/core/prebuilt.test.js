const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
const theirPreprocess = require("wasm-module-preprocessor");
const preprocess = require("../../dist/preprocess");
const { readSections } = require("../../dist/binary/sections");
const { assemble } = require("../support/binaries");
const { build, buildError, tryBuild } = require("../support/build");
const { installed, project, writeFiles } = require("../support/project");
const { instantiate, load, node } = require("../support/run");

const binary = (name) =>
  `(func (export "${name}") (param i32 i32) (result i32) (i32.${name} (local.get 0) (local.get 1)))`;
const bulky = `(func (export "bulky") (param i32) (result i32) (local.get 0) ${"(i32.const 12345) (i32.mul) ".repeat(200)})`;

const folder = project({}, { fixture: "basic" });
const rule = { test: /\.wasm$/, loader: "asc-loader/wasm" };
let binaries;

beforeAll(async () => {
  binaries = await assemble({
    "math.wasm": `(module (memory (export "memory") 1) (data (i32.const 0) "x") ${binary("add")} ${binary("sub")} ${bulky} (func (export "not an-identifier") (result i32) (i32.const 7)))`,
    "simd.wasm": `(module ${bulky} (func (export "lane") (param i32) (result i32) (i32x4.extract_lane 1 (i32x4.splat (i32.extend8_s (local.get 0))))))`,
    "env.wasm": `(module (import "env" "memory" (memory 1)) (import "env" "table" (table 0 funcref)) (func (export "pages") (result i32) (memory.size)))`,
    "hungry.wasm": `(module (import "env" "memory" (memory 20 30)) (import "env" "table" (table 4 funcref)) (func (export "pages") (result i32) (memory.size)))`,
    "host.wasm": `(module (import "host" "get" (func $get (result i32))) (func (export "get") (result i32) (call $get)))`,
  });
  writeFiles(folder, binaries);
});

describe("asc-loader/wasm", () => {
  test.each([true, false, "auto"])(
    "with experiments.asyncWebAssembly %s",
    async (asyncWebAssembly) => {
      for (const [mode, limit] of [
        ["development", 0],
        ["production", true],
      ]) {
        writeFiles(folder, { "use.js": 'export { default } from "./math.wasm";' });
        const result = await build(folder, {
          entry: "./use.js",
          mode,
          rule,
          options: { limit },
          experiments: { asyncWebAssembly },
        });
        const { instance, module, exports } = await load(result).default();
        expect([
          exports.add(1, 2),
          instance.exports["not an-identifier"](),
          module instanceof WebAssembly.Module,
        ]).toEqual([3, 7, true]);
        expect(result.binaries).toHaveLength(limit ? 0 : 1);
      }
    },
  );

  test("gives the results of wasm-loader", async () => {
    const theirs = { test: /\.wasm$/, loader: installed("wasm-loader"), type: "javascript/auto" };
    const cases = [
      ["math", "add", undefined],
      ["env", "pages", undefined],
      ["host", "get", { host: { get: () => 5 } }],
    ];
    for (const [name, exported, deps] of cases) {
      const ours = await instantiate(folder, { entry: `./${name}.wasm`, rule }, deps);
      const expected = await load(await build(folder, { entry: `./${name}.wasm`, rule: theirs }))(
        deps,
      );
      expect(ours.instance.exports[exported](4, 2)).toBe(expected.instance.exports[exported](4, 2));
    }
  });

  test("supplies more memory if the binary asks, and works synchronously", async () => {
    expect(
      load(await build(folder, { entry: "./hungry.wasm?sync", rule }))
        .default()
        .exports.pages(),
    ).toBe(20);
  });

  test.each([
    ["truncated", () => binaries["math.wasm"].subarray(0, 200), "it is truncated after 200 bytes"],
    [
      "a Git LFS pointer",
      () => "version https://git-lfs.github.com/spec/v1\noid sha256:00\nsize 1\n",
      "it is a Git LFS pointer",
    ],
    ["an HTML page", () => "\n<!DOCTYPE html>", "it is an HTML page"],
    ["empty", () => "", "it is empty"],
    [
      "damaged",
      () => Buffer.from(binaries["math.wasm"]).fill(0xff, 300, 310),
      "WebAssembly.Module()",
    ],
  ])("a file that is %s fails the build", async (_, content, reason) => {
    writeFiles(folder, { "bad.wasm": content() });
    expect(await buildError(folder, { entry: "./bad.wasm", rule })).toContain(
      `bad.wasm is not a valid WebAssembly binary: ${reason}`,
    );
  });

  test("needs no compiler, unless code is to be removed", async () => {
    const files = {
      ...binaries,
      "node_modules/assemblyscript/package.json": { name: "assemblyscript", version: "0.28.0" },
    };
    const without = project(files, { packages: { assemblyscript: null } });
    expect((await instantiate(without, { entry: "./math.wasm", rule })).exports.sub(3, 1)).toBe(2);
    expect(await buildError(without, { entry: "./math.wasm?dce=1&add", rule })).toContain(
      "loading assemblyscript failed",
    );
  });
});

describe("?dce", () => {
  const trimmed = async (entry, settings) => {
    const result = await build(folder, { entry, options: { limit: 0 }, ...settings });
    return { bytes: result.assets[result.binaries[0]], made: await load(result).default() };
  };

  test("removes the code from a prebuilt binary, and adds no feature", async () => {
    const { bytes, made } = await trimmed("./math.wasm?dce=1&add&not%20an-identifier", { rule });
    expect(Object.keys(made.exports).sort()).toEqual(["add", "memory", "not an-identifier"]);
    expect(bytes.length).toBeLessThan(binaries["math.wasm"].length / 5);
    const ids = (content) => readSections(content).map(({ id }) => id);
    expect(ids(bytes)).toEqual(ids(binaries["math.wasm"]));
  });

  test("keeps the binary's features", async () => {
    const { bytes, made } = await trimmed("./simd.wasm?dce=1&lane", { rule });
    expect([made.exports.lane(255), bytes.length < 100]).toEqual([-1, true]);
  });

  test("removes the code from AssemblyScript, and keeps what the rest needs", async () => {
    const whole = await trimmed("./greet.ts");
    const [greet, crash] = [
      await trimmed("./greet.ts?dce=1&greet"),
      await trimmed("./greet.ts?dce=1&crash"),
    ];
    expect([greet.made.greet("A"), greet.made.check, Object.keys(crash.made)]).toEqual([
      "Hello, A!",
      undefined,
      ["crash", "memory"],
    ]);
    expect(crash.bytes.length).toBeLessThan(whole.bytes.length / 20);
  });

  test("a class that is not listed still comes out as itself", async () => {
    const wasm = await instantiate(project({}, { fixture: "classes" }), {
      entry: "./index.ts?dce=1&makeShape",
    });
    expect([
      wasm.Square,
      wasm.Counter,
      wasm.makeShape(1).constructor.name,
      wasm.makeShape(1).area(),
    ]).toEqual([undefined, undefined, "Square", 16]);
  });

  test("an unknown name lists the real ones", async () => {
    expect(await buildError(folder, { entry: "./greet.ts?dce=1&gret" })).toContain(
      '?dce lists "gret", but the exports are: "greet", "check", "crash".',
    );
    expect(await buildError(folder, { entry: "./math.wasm?dce=1&mul", rule })).toMatch(
      /lists "mul", but the exports are: .*"add", "sub"/,
    );
  });
});

describe("raw", () => {
  test.each([false, true])(
    "chains into asc-loader/wasm, with asyncWebAssembly %s",
    async (asyncWebAssembly) => {
      const module = {
        rules: [
          {
            test: /\.ts$/,
            use: ["asc-loader/wasm", { loader: "asc-loader", options: { raw: true } }],
          },
        ],
      };
      const { exports } = await instantiate(folder, {
        entry: "./greet.ts?dce=1&check",
        module,
        experiments: { asyncWebAssembly },
      });
      expect([exports.check(2), exports.greet]).toEqual([2, undefined]);
      expect(() => exports.check(0)).toThrow("abort");
    },
  );

  test.each(["async", "sync"])(
    "a rule of type webassembly/%s links a module that can abort",
    async (kind) => {
      writeFiles(folder, { "lazy.js": 'export default () => import("./greet.ts");' });
      const settings = {
        entry: "./lazy.js",
        rule: { type: `webassembly/${kind}` },
        experiments: { [`${kind}WebAssembly`]: true },
      };
      const wasm = await instantiate(folder, settings);
      expect(wasm.check(2)).toBe(2);
      expect(() => wasm.check(0)).toThrow("unreachable");
    },
  );
});

test.each([
  [
    "SIMD",
    "export function f(): i32 { return i32x4.extract_lane(v128.load(0), 0); }",
    { enable: "simd" },
  ],
  ["threads", "export function f(): i32 { return atomic.load<i32>(0); }", { enable: "threads" }],
])("the fallback refuses %s by name", async (name, source, options) => {
  const { errors } = await tryBuild(project({ "index.ts": source }), {
    options: { fallback: true, ...options },
  });
  expect(errors).toEqual([
    expect.stringContaining(`cannot translate this module to JavaScript, because it uses ${name}`),
  ]);
});

describe("asc-loader/preprocess", () => {
  const evaluate = (source) => vm.runInNewContext(`(${source})`);

  test.each([
    ["ours", preprocess],
    ["wasm-module-preprocessor", theirPreprocess],
  ])("%s, in a bare context", async (_, run) => {
    const { instance, module } = await evaluate(run(binaries["host.wasm"]))({
      host: { get: () => 9 },
    });
    expect([instance.exports.get(), String(module)]).toEqual([9, "[object WebAssembly.Module]"]);
    expect(
      evaluate(run(binaries["math.wasm"].toString("binary"), { sync: true }))().exports.add(1, 2),
    ).toBe(3);
    expect(
      evaluate(run(binaries["math.wasm"].toString("hex"), { sync: true, encoding: "hex" }))(
        "ignored",
      ).exports.sub(1, 2),
    ).toBe(-1);

    const { length } = binaries["math.wasm"];
    expect(() => run(binaries["math.wasm"], { maxBufferSourceSize: length })).toThrow("exceeds");
    expect(() => run(Buffer.alloc(4096), { sync: true, validate: false })).toThrow("4096");
    expect(() => run("nonsense")).toThrow("not a valid WebAssembly module");
    expect(typeof evaluate(run("nonsense", { validate: false, maxBufferSourceSize: 9 }))).toBe(
      "function",
    );
  });

  test("templates give the same text", () => {
    const template = {
      importObjectArg: "given",
      defaultImportObject: ({ importObjectArg }) => `${importObjectArg} ?? {}`,
      bufferSource: ({ buffer }) => `bytes(${buffer.length})`,
      wasmModuleInstance: ({ bufferSource, importObject }) =>
        `later(${bufferSource}, ${importObject})`,
      wasmModuleInstanceSync: ({ bufferSource, importObject }) =>
        `now(${bufferSource}, ${importObject})`,
      moduleExport: ({ importObjectArg, wasmModuleInstance }) =>
        `(${importObjectArg}) => ${wasmModuleInstance}`,
    };
    for (const sync of [false, true]) {
      expect(preprocess(binaries["math.wasm"], { template, sync })).toBe(
        theirPreprocess(binaries["math.wasm"], { template, sync }),
      );
    }
  });

  test("anything but bytes or a string is refused", () => {
    expect(() => preprocess(5)).toThrow("takes bytes or a string, got number");
  });
});

test.each(["anyref", "(ref (struct ", "plain"])(
  "?dce keeps a typed select valid when the data holds the text %p",
  async (text) => {
    const typed = project(
      await assemble(
        {
          "typed.wasm": `(module (memory (export "memory") 1) (data (i32.const 0) "${text}")
          (func $one) (elem declare func $one) (func (export "unused"))
          (func (export "isNull") (param i32) (result i32)
            (ref.is_null (select (result funcref) (ref.null func) (ref.func $one) (local.get 0)))))`,
        },
        ["ReferenceTypes"],
      ),
    );
    const { exports } = await instantiate(typed, { entry: "./typed.wasm?dce=1&isNull", rule });
    expect([exports.isNull(1), exports.isNull(0), exports.unused]).toEqual([1, 0, undefined]);
  },
);

describe("WebAssembly 3.0", () => {
  const NEWER = {
    "try_table.wasm": [
      '(module (tag $t) (func (export "f") (block $b (try_table (catch $t $b) (throw $t)))))',
      "ExceptionHandling",
    ],
    "memories.wasm": [
      '(module (memory $a 1) (memory $b 1) (func (export "f") (result i32) (i32.load $b (i32.const 0))))',
      "MultiMemory",
    ],
    "constants.wasm": [
      '(module (global (export "g") i32 (i32.add (i32.const 1) (i32.const 2))))',
      "ExtendedConst",
    ],
    "relaxed.wasm": [
      '(module (func (export "f") (param v128) (result v128) (i8x16.relaxed_swizzle (local.get 0) (local.get 0))))',
      "RelaxedSIMD",
    ],
    "structs.wasm": [
      '(module (type $s (struct (field i32))) (func (export "f") (result i32) (struct.get $s 0 (struct.new $s (i32.const 1)))))',
      "GC",
    ],
    "wide.wasm": ['(module (memory (export "m") i64 1))', "Memory64"],
  };

  test("a valid binary builds whatever this Node lacks, and a damaged one does not", async () => {
    const newer = await assemble(
      Object.fromEntries(Object.entries(NEWER).map(([name, [text]]) => [name, text])),
      ["ReferenceTypes", ...Object.values(NEWER).map(([, feature]) => feature)],
    );
    for (const [name, bytes] of Object.entries(newer)) {
      const { errors, warnings } = await tryBuild(project({ [name]: bytes }), {
        entry: `./${name}`,
        rule,
      });
      const expected = WebAssembly.validate(bytes)
        ? []
        : [expect.stringContaining("this Node lacks")];
      expect([name, errors, warnings]).toEqual([name, [], expected]);
      expect(preprocess(bytes)).toContain(bytes.toString("base64"));
    }
    const damaged = Buffer.from(newer["relaxed.wasm"]).fill(0xff, newer["relaxed.wasm"].length - 2);
    expect(await buildError(project({ "x.wasm": damaged }), { entry: "./x.wasm", rule })).toContain(
      "is not a valid WebAssembly binary",
    );
  });
});

test("webpack's caches keep the module under asyncWebAssembly, also for another process", async () => {
  const cached = project({
    "math.wasm": binaries["math.wasm"],
    "index.js":
      'import load from "./math.wasm"; load().then(({ exports }) => console.log(exports.add(1, 2)));',
    "build.js": `const compiler = require(${JSON.stringify(require.resolve("webpack"))})({
      mode: "development", target: "node", entry: "./index.js", cache: { type: "filesystem" },
      snapshot: { module: { hash: true } }, experiments: { asyncWebAssembly: true },
      module: { rules: [{ test: /\\.wasm$/, loader: "asc-loader/wasm", options: { limit: 0 } }] },
    });
    const run = () => new Promise((resolve) => compiler.run((error, { compilation }) => resolve(
      [...compilation.modules].some((module) => /math/.test(module.resource) && compilation.builtModules.has(module)),
    )));
    run().then(async (first) => { console.log(first, await run()); compiler.close(() => {}); });`,
  });
  const buildAndRun = async () => {
    fs.rmSync(path.join(cached, "dist"), { recursive: true, force: true });
    return [
      await node(["build.js"], { cwd: cached }),
      await node(["dist/main.js"], { cwd: cached }),
    ];
  };
  expect(await buildAndRun()).toEqual(["true false", "3"]);
  expect(await buildAndRun()).toEqual(["false false", "3"]);
  writeFiles(
    cached,
    await assemble({ "math.wasm": `(module ${binary("sub").replace('"sub"', '"add"')})` }),
  );
  expect(await buildAndRun()).toEqual(["true false", "-1"]);
});
