const fs = require("node:fs");
const path = require("node:path");
const { watch } = require("../support/build");
const { project, symlink, writeFiles } = require("../support/project");
const { load } = require("../support/run");

let watcher;
afterEach(() => watcher.close());

const value = (number) => `export function value(): i32 { return ${number}; }`;
const gives = (number) =>
  watcher.until(
    async (result) =>
      result.errors.length === 0 && (await load(result).default()).value() === number,
  );
const fails = (text) => watcher.until(({ errors }) => errors.join().includes(text));

describe.each(["webpack", "Rspack"])("%s", (bundler) => {
  test("a build that starts broken recovers, and never serves the older binary", async () => {
    const folder = project({ "index.ts": 'export * from "./lib";', "lib.ts": value("oops") });
    watcher = watch(folder, { bundler });
    await fails("lib.ts:1:39");
    writeFiles(folder, { "lib.ts": value(1) });
    await gives(1);
    writeFiles(folder, { "lib.ts": value("again") });
    const broken = await fails("again");
    expect(() => load(broken)).toThrow("again");
  });

  test("a missing import is picked up when it is created, and so is a file that shadows it", async () => {
    const folder = project({ "index.ts": 'export * from "./later";' });
    watcher = watch(folder, { bundler });
    await fails("File './later' not found");
    writeFiles(folder, { "later/index.ts": value(1) });
    await gives(1);
    writeFiles(folder, { "later.ts": value(2) });
    expect((await gives(2)).warnings).toEqual([]);
  });
});

test("asconfig.json is watched, before it exists and through extends", async () => {
  const folder = project({
    "index.ts": value("isDefined(N) ? N : 0"),
    "base.json": { options: { use: "N=1" } },
  });
  watcher = watch(folder);
  await gives(0);
  writeFiles(folder, { "asconfig.json": { extends: "./base.json" } });
  await gives(1);
  writeFiles(folder, { "base.json": "{ broken" });
  await fails("base.json:1:3");
  writeFiles(folder, { "base.json": { options: { use: "N=2" } } });
  expect((await gives(2)).warnings).toEqual([]);
});

test("a linked workspace and a lib folder are watched", async () => {
  const folder = project({
    "index.ts":
      'import { value as inner } from "work"; export function value(): i32 { return inner() + (isDefined(extra) ? extra : 0); }',
    "work/assembly/index.ts": value(1),
    "lib/none.ts": "",
  });
  symlink(folder, "node_modules/work", "work");
  watcher = watch(folder, { options: { lib: "lib" } });
  await gives(1);
  writeFiles(folder, { "work/assembly/index.ts": value(2) });
  await gives(2);
  writeFiles(folder, { "lib/extra.ts": "@lazy export const extra = 10;" });
  expect((await gives(12)).warnings).toEqual([]);
});

test("an edit to a transform's own import takes effect", async () => {
  const folder = project({
    "index.ts": value("N"),
    "number.mjs": "export default 1;",
    "define.mjs": `import { Type } from "assemblyscript"; import number from "./number.mjs";
export default class { afterInitialize(program) { program.registerConstantInteger("N", Type.i32, i64_new(number)); } }`,
  });
  watcher = watch(folder, { options: { transform: "./define.mjs", cache: true } });
  await gives(1);
  writeFiles(folder, { "number.mjs": "export default 2;" });
  expect((await gives(2)).warnings).toEqual([]);
});

test("a declaration comes back when deleted, and is written only when it changes", async () => {
  const folder = project({ "index.ts": value(1) });
  const file = path.join(folder, "index.wasm.d.ts");
  watcher = watch(folder, { options: { declaration: true } });
  await gives(1);
  fs.rmSync(file);
  await watcher.until(() => fs.existsSync(file));
  const { ino } = fs.statSync(file);
  for (const number of [2, 3]) {
    writeFiles(folder, { "index.ts": value(number) });
    await gives(number);
  }
  expect(fs.statSync(file).ino).toBe(ino);
  writeFiles(folder, { "index.ts": `${value(4)} export function more(): void {}` });
  await gives(4);
  expect(fs.readFileSync(file, "utf8")).toContain("more(): void;");
});

test("an edit to JavaScript does not run a transform again, and one to the source does", async () => {
  const app = (number) => `import create from "./value.ts";
    export default async () => { const wasm = await create(); return { value: () => wasm.value() + ${number} }; };`;
  const folder = project({
    "index.js": app(0),
    "value.ts": value(1),
    "count.js":
      'module.exports = class { afterParse() { require("fs").appendFileSync(__dirname + "/runs", "x"); } };',
  });
  const runs = () => fs.readFileSync(path.join(folder, "runs"), "utf8");
  watcher = watch(folder, { entry: "./index.js", options: { transform: "./count.js" } });
  await gives(1);
  writeFiles(folder, { "index.js": app(10) });
  await gives(11);
  expect(runs()).toBe("x");
  writeFiles(folder, { "value.ts": value(2) });
  await gives(12);
  expect(runs()).toBe("xx");
});

test("two builds that write one declaration differently come to rest, with a warning", async () => {
  const folder = project({ "index.ts": value(1) });
  const both = [false, true].map((sync) => watch(folder, { options: { declaration: true, sync } }));
  watcher = { close: () => Promise.all(both.map(({ close }) => close())) };
  const { warnings } = await Promise.race(
    both.map(({ until }) => until((result) => result.warnings.length > 0)),
  );
  expect(warnings).toEqual([
    expect.stringContaining("Another build writes index.wasm.d.ts differently"),
  ]);
});
