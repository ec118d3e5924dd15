const fs = require("node:fs");
const path = require("node:path");
const { echoes, forAll, sharedWithAsc } = require("../support/arbitraries");
const { build } = require("../support/build");
const { installed, project } = require("../support/project");
const { load, node } = require("../support/run");

const folder = project(
  {
    "entry.js":
      'export { default } from "./index.ts"; export { allocate } from "asc-loader/runtime";',
  },
  { fixture: "values" },
);

const VARIANTS = {
  development: {},
  production: { mode: "production" },
  minimal: { options: { runtime: "minimal" } },
  stub: { options: { runtime: "stub" } },
  "imported memory": { options: { importMemory: true, noExportMemory: true } },
  "shared memory": {
    options: { importMemory: true, sharedMemory: true, maximumMemory: 4096, enable: "threads" },
  },
  "a collector that runs at every allocation": {
    options: { use: ["ASC_GC_GRANULARITY=16", "ASC_GC_IDLEFACTOR=100"] },
  },
  "no Buffer": { hidden: ["globalThis"] },
  "no Buffer or TextDecoder": { hidden: ["globalThis", "TextDecoder"] },
  "the fallback": { options: { fallback: true }, hidden: ["WebAssembly"] },
  "the fallback, optimized": {
    mode: "production",
    options: { fallback: true, importMemory: true },
    hidden: ["WebAssembly"],
  },
};

async function bundleOf(variant) {
  const { hidden = [], ...settings } = VARIANTS[variant];
  // An empty global object hides Node's `Buffer` from the runtime.
  const banner = new (globalThis.outsideJest.require("webpack").BannerPlugin)({
    raw: true,
    banner: "globalThis = {};",
  });
  const plugins = hidden.includes("globalThis") ? [banner] : [];
  return load(await build(folder, { entry: "./entry.js", plugins, ...settings }), { hidden });
}

describe.each(Object.keys(VARIANTS))("with %s", (variant) => {
  let bundle, wasm;
  beforeAll(async () => {
    bundle = await bundleOf(variant);
    wasm = await bundle.default();
  });

  test("random values of every type come back as they went in", () => {
    for (const [name, arbitrary] of Object.entries(echoes)) {
      forAll(arbitrary, (value) => expect(wasm[name](value)).toStrictEqual(value));
    }
  });

  test("long strings are exact", () => {
    for (const text of [
      "\ufeff" + "é".repeat(70000),
      "a".repeat(70000) + "\ud800",
      "\udc00😀".repeat(9000),
    ]) {
      expect(wasm.echoString(text) === text).toBe(true);
    }
  });

  test("the module sees the values, not just their bytes", () => {
    expect(
      wasm.lookUp(
        new Map([
          ["a", 1],
          ["b", 2],
        ]),
        "b",
      ),
    ).toBe(2);
    expect(wasm.pushed(["a"], "b")).toEqual(["a", "b"]);
    expect(wasm.middle(Int32Array.of(0, 1, 2, 3, 4).subarray(1))).toEqual(Int32Array.of(2, 3));
    expect(wasm.geometry.length({ x: 3, y: 4 })).toBe(5);
    expect(wasm.unaligned(Uint8Array.of(0, 1, 2, 3, 4))).toBe(0x04030201);
  });

  test("arithmetic is WebAssembly's", () => {
    expect(wasm.overflow(127)).toBe(-128);
    expect([1e20, -1e20, NaN, -2.7].map(wasm.toInt)).toEqual([2 ** 31 - 1, -(2 ** 31), 0, -2]);
    expect([1e30, -1, 2 ** 40 + 0.5].map((value) => wasm.toLong(value))).toEqual([
      2n ** 64n - 1n,
      0n,
      2n ** 40n,
    ]);
    expect(wasm.multiply(2n ** 62n + 5n, -3, 7n)).toBe(BigInt.asIntN(64, (2n ** 62n + 5n) * -21n));
    expect(wasm.echoI32("7.9")).toBe(7);
    expect(() => wasm.divide(1, 0)).toThrow();
    expect(wasm.growMemory(70000)).toBe(-1);
  });

  test("defaults apply, wherever an argument is left out", () => {
    expect(wasm.describe(1)).toBe("1 two 2 true");
    expect(wasm.describe(1, "b", undefined)).toBe("1 b 2 true");
    expect(wasm.describe(5, undefined, undefined, false)).toBe("5 two 6 false");
    expect([wasm.sum(1), wasm.sum(1, 2, 3)]).toEqual([1, 6]);
  });

  test("enums, globals and namespaces", () => {
    expect(wasm.Color).toEqual({ Red: 0, Green: 5, Blue: 6, 0: "Red", 5: "Green", 6: "Blue" });
    expect(wasm.Level.Low).toBe(-1);
    expect(wasm.brighter(wasm.Color.Green)).toBe(wasm.Color.Blue);
    const values = ["ANSWER", "BIG", "counter", "enabled", "title", "origin"].map(
      (name) => wasm[name].value,
    );
    expect(values).toEqual([42, 2n ** 64n - 1n, 4000000000, true, "first", null]);
    wasm.title.value = "a longer one";
    wasm.origin.value = { x: 1, y: 2 };
    wasm.scores.value = new Map([["a", 1]]);
    wasm.__collect();
    expect([wasm.titleLength(), wasm.origin.value, wasm.scores.value]).toEqual([
      12,
      { x: 1, y: 2 },
      new Map([["a", 1]]),
    ]);
    expect(Object.keys(wasm.geometry)).toEqual(["UNIT", "length", "deep"]);
    expect([wasm.geometry.UNIT.value, wasm.geometry.deep.twice(4)]).toEqual(["cm", 8]);
  });

  test("an allocated array is not copied, and its view follows the memory", () => {
    const samples = bundle.allocate(wasm, Float32Array, 3);
    expect([...samples.view]).toEqual([0, 0, 0]);
    samples.view.set([1, 2, 3]);
    wasm.growMemory(1);
    wasm.__collect();
    wasm.scale(samples, 2);
    wasm.scale(samples.view, 2);
    expect([...samples.view]).toEqual([4, 8, 12]);
    samples.dispose();
    samples.dispose();
    expect(() => wasm.scale(samples, 2)).toThrow("scale(): parameter samples was disposed");
    expect(() => samples.view).toThrow("disposed");
  });

  test("arrays of numbers have each element copied and checked, whatever their length", () => {
    for (let length = 0; length < 10; length++) {
      const numbers = Array.from({ length }, (_, index) => index + 0.5);
      expect(wasm.echoDoubles(numbers)).toEqual(numbers);
      for (const index of numbers.keys())
        expect(() => wasm.echoDoubles(numbers.with(index, "1"))).toThrow(
          `value[${index}] must be a number, got string`,
        );
    }
  });

  test("instances are independent", async () => {
    const other = await bundle.default();
    wasm.counter.value = 1;
    wasm.title.value = "changed";
    expect([other.counter.value, other.title.value]).toEqual([4000000000, "first"]);
  });
});

describe("bad values", () => {
  let bundle, wasm;
  beforeAll(async () => {
    bundle = await bundleOf("development");
    wasm = await bundle.default();
  });

  test.each([
    ["echoString", 42, "value must be a string, got number"],
    ["echoString", null, "value must be a string, got null"],
    ["echoString", undefined, "value must be a string, got undefined"],
    ["echoBool", "yes", "value must be a boolean, got string"],
    ["echoI64", 1, "value must be a bigint, got number"],
    ["echoBuffer", [1], "value must be an ArrayBuffer, got Array"],
    ["echoUint8Array", [1, "2"], "value[1] must be a number, got string"],
    ["echoStrings", new Uint8Array(0), "value must be an array, got Uint8Array"],
    [
      "echoEntries",
      [Promise.resolve()],
      "value[0] must be an object with the fields of Entry, got Promise",
    ],
    ["echoInt32Array", new Float32Array(1), "value must be an Int32Array, got Float32Array"],
    ["echoUint8Array", 1024, "value must be a Uint8Array, got number"],
    ["echoDoubles", [1, "2"], "value[1] must be a number, got string"],
    ["echoStrings", [[], ["a", 1]], "value[1][1] must be a string, got number"],
    ["echoEntries", [{ name: "" }], "value[0].id must be a number, got undefined"],
    ["echoEntries", [1024], "value[0] must be an object with the fields of Entry, got number"],
    ["echoMap", {}, "value must be a Map, got Object"],
    ["echoSets", [new Set([1, null])], "value[0][entry 1] must be a number, got null"],
  ])("%s(%p) names the function and the parameter", (name, value, message) => {
    expect(() => wasm[name](value)).toThrow(new TypeError(`${name}(): parameter ${message}`));
    expect(() => wasm[name](value)).toThrow(TypeError);
  });

  test("a cycle is an error in both directions, and sharing is not", () => {
    const leaf = { label: "leaf", children: [], next: null };
    const tree = { label: "root", children: [leaf, leaf], next: leaf };
    expect(wasm.echoTree(tree)).toEqual(tree);
    leaf.next = tree;
    expect(() => wasm.echoTree(tree)).toThrow(
      "echoTree(): parameter value.children[0].next is cyclic",
    );
    expect(() => wasm.loop()).toThrow("A cyclic Tree cannot be copied");
    leaf.next = null;
    expect(wasm.echoTree(tree)).toEqual(tree);
  });

  test("a chain of any length is copied, and a cycle of any length is found", () => {
    // A collection at each allocation takes quadratic time.
    const length = process.env.TEST_COLLECTOR === "stress" ? 1000 : 50_000;
    const last = { label: "last", children: [], next: null };
    let chain = last;
    for (let index = 0; index < length; index++) {
      chain =
        index % 7
          ? { label: `${index}`, children: [last], next: chain }
          : { label: `${index}`, children: [chain], next: null };
    }
    const labels = (tree) => {
      const all = [];
      for (let link = tree; link; link = link.next ?? link.children[0])
        all.push(link.label, link.children.length);
      return all.join();
    };
    expect(labels(wasm.echoTree(chain)) === labels(chain)).toBe(true);
    const fork = { label: "", children: [], next: null };
    let ring = fork;
    for (let index = 0; index < 0.4 * length; index++)
      ring = { label: "", children: [], next: ring };
    fork.next = ring;
    expect(() => wasm.echoTree(ring)).toThrow(/^echoTree\(\): parameter value…(.next)+ is cyclic/);
    expect(wasm.echoTree(last)).toEqual(last);
  });

  test("allocate says what is wrong", async () => {
    expect(() => bundle.allocate({}, Float32Array, 1)).toThrow(
      "needs the exports of a module that takes a Float32Array",
    );
    expect(() => bundle.allocate(wasm, Float32Array, -1)).toThrow(RangeError);
    const foreign = bundle.allocate(await bundle.default(), Float32Array, 1);
    expect(() => wasm.scale(foreign, 1)).toThrow(TypeError);
  });

  test("a view of the module's own memory survives the growth that copying it causes", async () => {
    const fresh = await bundle.default();
    const view = new Uint8Array(fresh.memory.buffer);
    const { length } = view;
    expect(fresh.echoUint8Array(view)).toHaveLength(length);
    expect(() => fresh.echoUint8Array(view)).toThrow("detached");
  });

  test("a call with numbers only is the export itself, if it cannot fail", () => {
    expect(String(wasm.echoF64)).toContain("[native code]");
  });

  test("agrees with asc's raw bindings", async () => {
    // asc cannot write bindings for a recursive class, so it gets the functions that it supports.
    fs.writeFileSync(
      path.join(folder, "shared.ts"),
      `export { ${Object.keys(sharedWithAsc)} } from "./index";`,
    );
    await node(
      [
        installed("assemblyscript/bin/asc.js"),
        "shared.ts",
        "-o",
        "oracle.wasm",
        "--bindings",
        "raw",
      ],
      { cwd: folder },
    );
    const glue = fs
      .readFileSync(path.join(folder, "oracle.js"), "utf8")
      .replace("export async", "return async");
    const oracle = await new Function(glue)()(
      new WebAssembly.Module(fs.readFileSync(path.join(folder, "oracle.wasm"))),
    );
    for (const [name, arbitrary] of Object.entries(sharedWithAsc)) {
      forAll(arbitrary, (value) => expect(wasm[name](value)).toStrictEqual(oracle[name](value)));
    }
  });
});

test("a production bundle holds only the conversions that its module uses", async () => {
  const basic = project({}, { fixture: "basic" });
  const bundled = async (entry) => {
    const settings = {
      mode: "production",
      target: "web",
      entry,
      options: { limit: 0 },
      optimization: { minimize: true },
    };
    return String(
      (await build(entry === "./index.ts" ? folder : basic, settings)).assets["main.js"],
    );
  };
  const signs = [
    "a string",
    "a Map",
    "a Set",
    "an array",
    "a bigint",
    "an ArrayBuffer",
    "detached buffer",
    "is cyclic",
  ];
  const present = async (entry) => {
    const code = await bundled(entry);
    return signs.filter((sign) => code.includes(sign));
  };
  expect(await present("./index.ts")).toEqual(signs);
  expect(await present("./greet.ts")).toEqual(["a string"]);
  expect(await present("./add.ts")).toEqual([]);
});
