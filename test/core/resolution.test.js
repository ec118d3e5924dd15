const fs = require("node:fs");
const path = require("node:path");
const { createFsFromVolume, Volume } = require("memfs");
const { build, buildError, tryBuild } = require("../support/build");
const { checkout, installed, project, symlink } = require("../support/project");
const { instantiate, load, node } = require("../support/run");

const says = (text) => `export function who(): string { return "${text}"; }`;

/** An entry that imports `who` from each request, and lists the answers. */
function asking(requests) {
  const imports = requests.map(
    (request, index) => `import { who as w${index} } from "${request}";`,
  );
  return `${imports.join("\n")}\nexport function all(): string[] { return [${requests.map((_, index) => `w${index}()`)}]; }`;
}

async function expectResolved(table, files, settings) {
  const folder = project({ "index.ts": asking(Object.keys(table)), ...files });
  expect((await instantiate(folder, settings?.(folder))).all()).toEqual(Object.values(table));
  return folder;
}

test("all spellings of a file are one module, with one set of globals", async () => {
  const requests = [
    "./lib/index",
    "./lib/index.ts",
    "./lib/index.js",
    "./lib",
    "./lib/",
    "./lib/../lib",
    "@/lib",
    "exact",
    "./link",
  ];
  const folder = project({
    "index.ts": asking(requests),
    "lib/index.ts": "let calls = 0; export function who(): string { return (++calls).toString(); }",
    "lib/index.js": "throw new Error('not this one');",
  });
  symlink(folder, "link", "lib");
  const alias = { "@": folder, exact$: path.join(folder, "lib/index.ts") };
  expect((await instantiate(folder, { resolve: { alias } })).all()).toEqual(
    requests.map((_, index) => `${index + 1}`),
  );
});

test("packages are found by what they say, never as their JavaScript", () =>
  expectResolved(
    {
      exported: "exports",
      "exported/sub": "sub",
      conditional: "condition",
      "@scope/main": "ascMain",
      plain: "main",
      folder: "folder",
      "folder/assembly": "folder",
      "folder/part": "part",
    },
    {
      "node_modules/exported/package.json": {
        exports: { ".": "./src/a.ts", "./sub": "./src/b.ts" },
      },
      "node_modules/exported/src/a.ts": says("exports"),
      "node_modules/exported/src/b.ts": says("sub"),
      "node_modules/conditional/package.json": {
        exports: { types: "./a.d.ts", assemblyscript: "./as.ts", default: "./a.js" },
      },
      "node_modules/conditional/as.ts": says("condition"),
      "node_modules/@scope/main/package.json": { ascMain: "src/lib.ts", main: "index.js" },
      "node_modules/@scope/main/index.js": "",
      "node_modules/@scope/main/src/lib.ts": says("ascMain"),
      "node_modules/plain/package.json": { main: "lib/main.ts" },
      "node_modules/plain/lib/main.ts": says("main"),
      "node_modules/folder/package.json": {
        main: "index.js",
        exports: { types: "./index.d.ts", default: "./index.js" },
      },
      "node_modules/folder/index.js": "",
      "node_modules/folder/index.d.ts": "export declare function who(): string;",
      "node_modules/folder/assembly/index.ts": says("folder"),
      "node_modules/folder/assembly/part.ts": says("part"),
    },
  ));

test("a package with only JavaScript is not found", async () => {
  const folder = project({
    "index.ts": asking(["script"]),
    "node_modules/script/index.js": "exports.who = () => 1;",
  });
  expect(await buildError(folder)).toContain("File 'script' not found");
});

test("what plain asc resolves gives the same binary", async () => {
  const table = {
    "./both": "file",
    "./odd.js": "odd",
    root: "root",
    "root/hidden": "hidden",
    "~lib/root/index": "root",
    "dotted.js": "dotted",
  };
  const folder = await expectResolved(table, {
    "both.ts": says("file"),
    "both/index.ts": says("folder"),
    "odd.js.ts": says("odd"),
    "odd.ts": says("even"),
    "node_modules/root/package.json": { ascMain: "other.ts", exports: { ".": "./other.ts" } },
    "node_modules/root/index.ts": says("root"),
    "node_modules/root/other.ts": says("other"),
    "node_modules/root/hidden.ts": says("hidden"),
    "node_modules/dotted.js/index.ts": says("dotted"),
  });
  await node([installed("assemblyscript/bin/asc.js"), "index.ts", "-o", "oracle.wasm", "--debug"], {
    cwd: folder,
  });
  const { assets } = await build(folder, {
    options: { raw: true },
    rule: { type: "asset/resource", generator: { filename: "ours.wasm" } },
    output: { publicPath: "" },
  });
  expect(assets["ours.wasm"].equals(fs.readFileSync(path.join(folder, "oracle.wasm")))).toBe(true);
});

test("a .d.ts beside the source declares imports, as in asc", async () => {
  const folder = project({
    "index.ts": 'import { get } from "./host"; export function f(): i32 { return get(); }',
    "host.d.ts": "export declare function get(): i32;",
  });
  expect((await instantiate(folder, {}, { host: { get: () => 4 } })).f()).toBe(4);
});

test("pnpm's layout, with unhoisted dependencies in two versions", async () => {
  const store = (name) => `node_modules/.pnpm/${name}/node_modules`;
  const folder = project({
    "index.ts": asking(["a", "b"]),
    [`${store("a@1")}/a/assembly/index.ts`]: 'export { who } from "dep";',
    [`${store("b@1")}/b/assembly/index.ts`]: 'export { who } from "dep";',
    [`${store("dep@1")}/dep/index.ts`]: says("one"),
    [`${store("dep@2")}/dep/index.ts`]: says("two"),
  });
  for (const [name, version] of [
    ["a", 1],
    ["b", 2],
  ]) {
    symlink(folder, `node_modules/${name}`, `${store(`${name}@1`)}/${name}`);
    symlink(folder, `${store(`${name}@1`)}/dep`, `${store(`dep@${version}`)}/dep`);
  }
  const result = await build(folder, { options: { limit: 0 } });
  expect((await load(result).default()).all()).toEqual(["one", "two"]);
  expect(String(result.assets[result.binaries[0]])).not.toContain(".pnpm");
});

test("sources that exist only in memfs", async () => {
  const files = {
    "/virtual/index.ts": asking(["./lib", "pkg"]),
    "/virtual/lib.ts": says("lib"),
    "/virtual/node_modules/pkg/assembly/index.ts": says("pkg"),
  };
  const inputFileSystem = createFsFromVolume(Volume.fromJSON(files));
  const dist = path.join(checkout, "dist");
  for (const name of fs
    .readdirSync(dist, { recursive: true })
    .filter((name) => /\.js(on)?$/.test(name))) {
    inputFileSystem.mkdirSync(path.dirname(path.join(dist, name)), { recursive: true });
    inputFileSystem.writeFileSync(path.join(dist, name), fs.readFileSync(path.join(dist, name)));
  }
  const wasm = await instantiate("/virtual", {
    inputFileSystem,
    rule: { loader: path.join(dist, "index.js") },
  });
  expect(wasm.all()).toEqual(["lib", "pkg"]);
  expect(fs.existsSync("/virtual")).toBe(false);
});

test("a loader before ours may change the source", async () => {
  const folder = project({
    "index.ts": says("before"),
    "swap.js": 'module.exports = (text) => text.replace("before", "after");',
  });
  const module = { rules: [{ test: /\.ts$/, use: ["asc-loader", "./swap.js"] }] };
  expect((await instantiate(folder, { module })).who()).toBe("after");
});

describe("real libraries", () => {
  const packages = Object.fromEntries(
    ["json-as", "as-bignum", "assemblyscript-json"].map((name) => [name, installed(name)]),
  );

  test("as-bignum and assemblyscript-json", async () => {
    const source = `import { u128 } from "as-bignum";
import { JSON } from "assemblyscript-json/assembly";
export function square(value: u64): string { return (u128.from(value) * u128.from(value)).toString(); }
export function field(text: string, name: string): string { return (<JSON.Obj>JSON.parse(text)).getString(name)!.valueOf(); }`;
    const wasm = await instantiate(project({ "index.ts": source }, { packages }), {
      options: { disableWarning: true },
    });
    expect([wasm.square(2n ** 63n), wasm.field('{"a":"b"}', "a")]).toEqual([`${2n ** 126n}`, "b"]);
  });

  test("json-as, with its transform", async () => {
    const source = `import { JSON } from "json-as";
@json export class Player { name: string = ""; scores: i32[] = []; }
export function write(player: Player): string { return JSON.stringify(player); }
export function read(text: string): Player { return JSON.parse<Player>(text); }`;
    const folder = project(
      {
        "assembly/index.ts": source,
        "asconfig.json": { options: { transform: ["json-as/transform"] } },
      },
      { packages },
    );
    const wasm = await instantiate(folder, { entry: "./assembly/index.ts" });
    const player = { name: "Ada", scores: [1, 2] };
    expect([wasm.write(player), wasm.read(JSON.stringify(player))]).toStrictEqual([
      JSON.stringify(player),
      player,
    ]);
  });
});

test("a package's file that JavaScript imports gives the same bytes under npm and pnpm", async () => {
  const source = {
    "index.ts":
      'import { fail } from "./fail"; export function f(): void { fail(); throw new Error("b"); }',
    "fail.ts": 'export function fail(): void { throw new Error("a"); }',
  };
  const [npm, pnpm] = await Promise.all(
    ["node_modules/pkg", "node_modules/.pnpm/pkg@1.0.0/node_modules/pkg"].map((place) => {
      const folder = project(
        Object.fromEntries(
          Object.entries(source).map(([name, text]) => [`${place}/${name}`, text]),
        ),
      );
      if (place.includes(".pnpm")) symlink(folder, "node_modules/pkg", place);
      return build(folder, { entry: "pkg/index.ts", options: { limit: 0 } });
    }),
  );
  expect(pnpm.binaries).toEqual(npm.binaries);
  expect((await load(pnpm).default()).f).toThrow("a at ~lib/pkg/fail.ts:1");
});

test("a linked workspace and a path folder are libraries under noUnsafe, and an alias is not", async () => {
  const unsafe = {
    "index.ts": 'export { peek } from "./inner/peek";',
    "inner/peek.ts": "export function peek(): i32 { return load<i32>(memory.data<i32>([7])); }",
  };
  const folder = project({
    ...Object.fromEntries(
      Object.entries(unsafe).map(([name, text]) => [`packages/work/${name}`, text]),
    ),
    "index.ts": 'export * from "work";',
  });
  const options = { noUnsafe: true };
  expect((await instantiate(folder, { options: { ...options, path: "packages" } })).peek()).toBe(7);
  const alias = { work: path.join(folder, "packages/work") };
  expect((await tryBuild(folder, { options, resolve: { alias } })).errors.join()).toContain(
    "AS101",
  );
  symlink(folder, "node_modules/work", "packages/work");
  expect((await instantiate(folder, { options })).peek()).toBe(7);
});
