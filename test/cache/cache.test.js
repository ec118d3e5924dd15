const fs = require("node:fs");
const path = require("node:path");
const { build, tryBuild } = require("../support/build");
const { project, temporaryFolder, writeFiles } = require("../support/project");
const { load, node } = require("../support/run");

const value = (number) => `export function value(): i32 { return ${number}; }`;
const FILES = {
  "index.ts": 'export * from "./lib"; export function w(): void { WARNING("kept"); }',
  "lib/index.ts": value(1),
};
const DEFAULT = "node_modules/.cache/asc-loader";
const { Thread } = globalThis.outsideJest.require(require.resolve("../../dist/pool/thread"));
const compiles = jest.spyOn(Thread.prototype, "run");
afterAll(() => compiles.mockRestore());

/** Builds, and says whether the compiler ran and what the bundle gives. */
async function run(folder, options) {
  compiles.mockClear();
  const result = await tryBuild(folder, { options });
  expect([result.errors, result.warnings.length]).toEqual([[], 1]);
  run.last = result;
  return [compiles.mock.calls.length > 0 ? "miss" : "hit", (await load(result).default()).value()];
}

/** Builds twice. The second build waits for the entry that the first may still be writing. */
async function fill(folder, options) {
  expect([await run(folder, options), await run(folder, options)]).toEqual([
    ["miss", 1],
    ["hit", 1],
  ]);
}

test("a hit replays warnings, dependencies and declarations", async () => {
  const folder = project(FILES);
  expect(await run(folder)).toEqual(["miss", 1]);
  fs.utimesSync(path.join(folder, "lib/index.ts"), 0, 0);
  expect(await run(folder, { declaration: true, limit: 0 })).toEqual(["hit", 1]);
  const { fileDependencies, missingDependencies } = run.last.stats.compilation;
  expect([
    fileDependencies.has(path.join(folder, "lib/index.ts")),
    missingDependencies.has(path.join(folder, "lib.ts")),
  ]).toEqual([true, true]);
  expect(fs.readFileSync(path.join(folder, "index.wasm.d.ts"), "utf8")).toContain(
    "value(): number;",
  );
});

test("an edit, a shadowing file, a new asconfig.json and an option are each a miss", async () => {
  const folder = project(FILES);
  await run(folder);
  const changes = [
    [{ "lib/index.ts": value(2) }, 2],
    [{ "lib.ts": value("isDefined(N) ? N : 3") }, 3],
    [{ "asconfig.json": { options: { use: "N=4" } } }, 4],
  ];
  for (const [files, expected] of changes) {
    writeFiles(folder, files);
    expect([await run(folder), await run(folder)]).toEqual([
      ["miss", expected],
      ["hit", expected],
    ]);
  }
  expect(await run(folder, { use: "N=5" })).toEqual(["miss", 5]);
});

test("a folder that is restored elsewhere hits, and holds no path", async () => {
  const [first, second] = [project(FILES), project(FILES, { subfolder: "deeper" })];
  await fill(first);
  fs.cpSync(path.join(first, DEFAULT), path.join(second, DEFAULT), { recursive: true });
  expect(await run(second)).toEqual(["hit", 1]);
  const [entry] = fs.readdirSync(path.join(first, DEFAULT));
  expect(fs.readFileSync(path.join(first, DEFAULT, entry)).includes(first)).toBe(false);
});

test("features work together, on a miss and on a hit", async () => {
  const folder = project({
    "index.ts": `@external("./host.js", "tag") declare function tag(@a id: i64): string;
export class Tagger { constructor(@a public id: i64) {} label(@b(1) suffix: string = "!"): string { return tag(this.id) + suffix; } }
export function unused(): void {}`,
    "host.js": "export const tag = (id) => `#${id}`;",
  });
  const combinations = [
    [
      { entry: "./index.ts?dce=1&Tagger", options: { fallback: true, declaration: true } },
      ["WebAssembly"],
      (bundle) => bundle.default(),
    ],
    [
      {
        entry: "./index.ts?dce=1&Tagger",
        options: { fallback: true, exportType: "named", limit: 0 },
      },
      ["WebAssembly"],
      (bundle) => bundle,
    ],
    [
      {
        entry: "./index.ts?dce=1&Tagger",
        options: { sync: true, exportType: "named", declaration: true },
      },
      [],
      (bundle) => bundle,
    ],
  ];
  for (const expectHit of [false, true]) {
    compiles.mockClear();
    for (const [settings, hidden, get] of combinations) {
      const { Tagger, unused } = await get(await load(await build(folder, settings), { hidden }));
      expect([new Tagger(2n ** 40n).label(), unused]).toEqual([`#${2n ** 40n}!`, undefined]);
    }
    expect(compiles.mock.calls.length === 0).toBe(expectHit);
    expect(fs.readFileSync(path.join(folder, "index.wasm.d.ts"), "utf8")).toContain(
      "declare function unused(): void;",
    );
    fs.rmSync(path.join(folder, "index.wasm.d.ts"));
  }
});

test("a torn or damaged entry, or a folder that cannot be written, is only a miss", async () => {
  const folder = project(FILES);
  await fill(folder);
  const file = path.join(folder, DEFAULT, fs.readdirSync(path.join(folder, DEFAULT))[0]);
  const whole = fs.readFileSync(file);
  for (const damaged of [
    whole.subarray(0, whole.length / 2),
    Buffer.from(whole).fill(1, 400, 404),
    "",
  ]) {
    fs.writeFileSync(file, damaged);
    await fill(folder);
  }
  const cache = "index.ts/cache";
  expect([await run(folder, { cache }), await run(folder, { cache })]).toEqual([
    ["miss", 1],
    ["miss", 1],
  ]);
});

test("two builds share a folder", async () => {
  const cache = temporaryFolder();
  const folders = [project(FILES), project(FILES)];
  await Promise.all(folders.map((folder) => run(folder, { cache })));
  expect([await run(folders[0], { cache }), fs.readdirSync(cache).length]).toEqual([["hit", 1], 1]);
});

test("it is off on request, and by default when a transform runs", async () => {
  const folder = project({ ...FILES, "nothing.js": "module.exports = class {};" });
  await run(folder, { cache: false });
  await run(folder, { transform: "./nothing.js" });
  expect(fs.existsSync(path.join(folder, DEFAULT))).toBe(false);
  const options = { transform: "./nothing.js", cache: true };
  await fill(folder, options);
});

test("eviction removes our oldest entries, and nothing else", async () => {
  const cache = temporaryFolder();
  const [older, newer] = ["a", "b"].map((digit) => `${digit.repeat(64)}.asc-cache`);
  [
    ["theirs.bin", 1],
    [older, 2],
    [newer, 3],
  ].forEach(([name, time]) => {
    writeFiles(cache, { [name]: "" });
    fs.truncateSync(path.join(cache, name), 200 * 1024 * 1024);
    fs.utimesSync(path.join(cache, name), time, time);
  });
  await fill(project(FILES), { cache });
  expect(["theirs.bin", older, newer].map((name) => fs.existsSync(path.join(cache, name)))).toEqual(
    [true, false, true],
  );
});

test("a new process that hits starts no thread, and one that misses ends by itself", async () => {
  const folder = project({
    ...FILES,
    "build.js": `let threads = 0;
      process.on("worker", () => threads++);
      require(${JSON.stringify(require.resolve("webpack"))})(
        { mode: "development", entry: "./index.ts", module: { rules: [{ test: /\\.ts$/, loader: "asc-loader" }] } },
        (error, stats) => console.log(stats.hasErrors(), threads));`,
  });
  expect([
    await node(["build.js"], { cwd: folder }),
    await node(["build.js"], { cwd: folder }),
  ]).toEqual(["false 1", "false 0"]);
});

test("a slow compile says what it is doing", async () => {
  const folder = project({
    ...FILES,
    "slow.js":
      "module.exports = class { afterParse() { return new Promise((resolve) => setTimeout(resolve, 1100)); } };",
  });
  await run(folder, { transform: "./slow.js" });
  expect(run.last.logs).toContain("Compiling index.ts: optimizing");
});
