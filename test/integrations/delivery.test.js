const { createHash } = require("node:crypto");
const fs = require("node:fs");
const path = require("node:path");
const { fileURLToPath } = require("node:url");
const { getHashDigest } = require("loader-utils");
const { build, buildError } = require("../support/build");
const { project, writeFiles } = require("../support/project");
const { instantiate, load, node, save } = require("../support/run");
const { serve } = require("../support/server");

const folder = project(
  {
    "src/math/add.ts": "export function add(a: i32, b: i32): i32 { return a + b; }",
    "print.js":
      'import("./greet.ts").then((m) => m.default()).then((wasm) => console.log(wasm.greet("Ada")));',
  },
  { fixture: "basic" },
);
const entry = "./src/math/add.ts";
const emit = (options, settings) =>
  build(folder, { entry, options: { limit: 0, ...options }, ...settings });
const hash = (type, bytes, encoding = "hex") => createHash(type).update(bytes).digest(encoding);

let binary;
beforeAll(async () => {
  const { assets, binaries } = await emit({});
  binary = assets[binaries[0]];
});

test("Life runs on load, store and select, with no set-up", async () => {
  for (const mode of ["development", "production"]) {
    const options = { limit: 1000, name: "static/assembly/[name].[hash:8].wasm" };
    const life = await instantiate(project({}, { fixture: "life" }), {
      entry: "./life.ts",
      mode,
      options,
    });
    const cells = new Uint8Array(life.memory.buffer, 0, 25);
    const alive = () => [...cells.keys()].filter((index) => cells[index]);
    life.init(5, 5);
    cells.fill(1, 11, 14);
    life.step();
    expect(alive()).toEqual([7, 12, 17]);
    life.step();
    expect(alive()).toEqual([11, 12, 13]);
  }
});

test("add is a few dozen bytes, without the runtime", async () => {
  const result = await emit({}, { mode: "production" });
  expect(result.assets[result.binaries[0]].length).toBeLessThan(64);
  expect(Object.keys(await load(result).default())).toEqual(["add", "memory"]);
});

test("only a binary smaller than the limit is inlined", async () => {
  const size = binary.length;
  const limits = [
    [size + 1, 0],
    [size, 1],
    [`${size + 1}`, 0],
    [`${size}`, 1],
    [true, 0],
    [Infinity, 0],
    [false, 1],
    [0, 1],
    [undefined, 0],
  ];
  for (const [limit, emitted] of limits) {
    const result = await emit({ limit });
    const bundle = load(result, { hidden: ["fetch", "atob"] });
    expect([limit, result.binaries.length, bundle.url.startsWith("data:")]).toEqual([
      limit,
      emitted,
      !emitted,
    ]);
    expect((await bundle.default()).add(2, 3)).toBe(5);
  }
});

describe("name", () => {
  const nameOf = async (options) => {
    const result = await emit(options);
    expect((await load(result).default()).add(1, 1)).toBe(2);
    return Object.keys(result.assets).find((name) => name !== "main.js");
  };

  test("fills in every placeholder", async () => {
    const md5 = hash("md5", binary);
    expect(await nameOf({})).toBe(`add.${md5}.wasm`);
    expect(await nameOf({ name: "[path][folder]-[name].[hash:8].[ext]" })).toBe(
      `src/math/math-add.${md5.slice(0, 8)}.wasm`,
    );
    expect(await nameOf({ name: "[path][1].wasm", regExp: /src.(\w\w)/, context: "src" })).toBe(
      "math/ma.wasm",
    );
    expect(await nameOf({ name: "[name].wasm?v=[hash:4]" })).toBe("add.wasm");
    expect(await nameOf({ name: (file, query) => `${path.basename(file)}${query}.[ext]` })).toBe(
      "add.ts.wasm",
    );
  });

  test("takes every hash type and digest", async () => {
    const types = ["md5", "sha1", "sha256", "sha512"];
    expect(await nameOf({ name: types.map((type) => `[${type}:hash:hex:12]`).join("-") })).toBe(
      types.map((type) => hash(type, binary).slice(0, 12)).join("-"),
    );
    const bases = [26, 32, 36, 49, 52, 58, 62];
    expect(
      await nameOf({ name: bases.map((base) => `[xxhash64:contenthash:base${base}:6]`).join("-") }),
    ).toBe(bases.map((base) => getHashDigest(binary, "xxhash64", `base${base}`, 6)).join("-"));
  });

  test("a base64 digest makes no folders", async () => {
    const types = ["sha256", "sha512"];
    expect(types.map((type) => hash(type, binary, "base64")).join()).toContain("/");
    expect(await nameOf({ name: types.map((type) => `[${type}:hash:base64]`).join(".") })).toBe(
      types.map((type) => hash(type, binary, "base64url")).join("."),
    );
  });

  test.each(["[nope:hash:hex]", "[md5:hash:base7]"])("%s is refused", async (name) => {
    expect(await buildError(folder, { entry, options: { limit: 0, name } })).toContain(
      `Cannot fill in ${name}`,
    );
  });
});

test("the hash is that of the bytes in production too, and the asset says what it is", async () => {
  const { assets, binaries, info } = await emit({}, { mode: "production" });
  expect(binaries).toEqual([`add.${hash("md5", assets[binaries[0]])}.wasm`]);
  expect(info[binaries[0]]).toMatchObject({ immutable: true, sourceFilename: "src/math/add.ts" });
  expect((await emit({ name: "[name].wasm" })).info["add.wasm"].immutable).toBeUndefined();
});

test("two files named index.ts do not collide", async () => {
  const source = (value) => `export function value(): i32 { return ${value}; }`;
  const both = project({
    "a/index.ts": source(1),
    "b/index.ts": source(2),
    "index.js":
      'export { default as a } from "./a/index.ts"; export { default as b } from "./b/index.ts";',
  });
  const { a, b } = load(await build(both, { entry: "./index.js", options: { limit: 0 } }));
  expect([(await a()).value(), (await b()).value()]).toEqual([1, 2]);
});

test.each([
  [{}, "add.wasm", "/site/add.wasm"],
  [{ outputPath: "wasm" }, "wasm/add.wasm", "/site/wasm/add.wasm"],
  [
    { outputPath: (name, file) => `${path.basename(file)}/${name}` },
    "add.ts/add.wasm",
    "/site/add.ts/add.wasm",
  ],
  [
    { outputPath: "wasm", publicPath: "https://cdn.example/v1" },
    "wasm/add.wasm",
    "https://cdn.example/v1/add.wasm",
  ],
  [{ publicPath: (name) => `/"x"/${name}` }, "add.wasm", '/"x"/add.wasm'],
  [{ emitFile: false }, undefined, "/site/add.wasm"],
])("%p emits %s at %s", async (options, file, url) => {
  const result = await emit(
    { name: "[name].wasm", ...options },
    { target: "web", output: { publicPath: "/site/" } },
  );
  expect([result.binaries[0], load(result).url]).toEqual([file, url]);
});

test("a server-side build without files knows the browser's URL", async () => {
  const result = await emit(
    { name: "[name].wasm", emitFile: false },
    { output: { publicPath: "/site/" } },
  );
  expect([result.binaries, load(result).url]).toEqual([[], "/site/add.wasm"]);
});

test.each([
  ["CommonJS", { filename: "deep/er/main.js", chunkFilename: "chunks/[id].js" }],
  [
    "CommonJS without chunk loading",
    { filename: "deep/er/main.js", chunkLoading: false, asyncChunks: false },
  ],
  ["ES modules", { filename: "deep/er/main.mjs", chunkFilename: "chunks/[id].mjs", module: true }],
  [
    "ES modules without chunk loading",
    { filename: "deep/er/main.mjs", module: true, chunkLoading: false, asyncChunks: false },
  ],
])(
  "Node reads from disk with %s, whatever the public path and working directory",
  async (_, output) => {
    const result = await build(folder, {
      entry: "./print.js",
      options: { limit: 0, outputPath: "my wasm", publicPath: "https://cdn.example/" },
      output: {
        library: undefined,
        ...(output.module ? {} : { publicPath: "/static/" }),
        ...output,
      },
      experiments: { outputModule: Boolean(output.module) },
    });
    expect(await node([path.join(save(result), output.filename)], { cwd: "/" })).toBe(
      "Hello, Ada!",
    );
  },
);

describe("loading", () => {
  let result;
  beforeAll(async () => (result = await emit({ name: "[name].wasm" })));
  afterEach(() => jest.restoreAllMocks());

  test("importing loads nothing, overlapping calls load once, and instances are new", async () => {
    const readFile = jest.spyOn(fs.promises, "readFile");
    const bundle = load(result);
    expect(readFile).not.toHaveBeenCalled();
    const [first, second, module] = await Promise.all([
      bundle.default(),
      bundle.default(),
      bundle.compile(),
    ]);
    expect(readFile).toHaveBeenCalledTimes(1);
    expect(first.memory).not.toBe(second.memory);
    expect(await bundle.compile()).toBe(module);
  });

  test("a failed load names the file, and can be tried again", async () => {
    const bundle = load(result);
    const file = fileURLToPath(bundle.url);
    fs.rmSync(file);
    await expect(bundle.default()).rejects.toThrow(`Cannot load ${bundle.url}`);
    writeFiles(path.dirname(file), { "add.wasm": binary });
    expect((await bundle.default()).add(1, 2)).toBe(3);
  });

  test("source replaces the binary", async () => {
    const other = await build(
      project({ "index.ts": "export function add(a: i32, b: i32): i32 { return a * b; }" }),
      { options: { limit: 0 } },
    );
    const bytes = other.assets[other.binaries[0]];
    const server = await serve({ "other.wasm": bytes });
    const { url } = load(other);
    const sources = [
      bytes,
      new Uint8Array(bytes).buffer,
      new WebAssembly.Module(bytes),
      new Response(bytes),
      Promise.resolve(bytes),
      url,
      new URL(url),
      fileURLToPath(url),
      `${server.url}other.wasm`,
    ];
    try {
      for (const source of sources)
        expect((await load(result).default({}, { source })).add(3, 4)).toBe(12);
    } finally {
      server.close();
    }
  });
});
