const fs = require("node:fs");
const path = require("node:path");
const { version } = require("../../../package.json");
const { writeFiles } = require("../../support/project");
const { attempt, hosted, installed, run, start } = require("./support/applications");
const { SUITE } = require("./support/suite");

const BIN = installed(".bin/asc-loader");
const TSC = installed("typescript/bin/tsc");
const declarations = (folder) =>
  fs
    .readdirSync(path.join(folder, "src"), { recursive: true })
    .filter((name) => name.endsWith(".d.ts"))
    .sort();
const read = (folder) => fs.readFileSync(path.join(folder, "src/assembly/small.wasm.d.ts"), "utf8");

test("a fresh clone type-checks after one command, inside the assembly folder too", async () => {
  const folder = hosted({
    ...SUITE,
    "src/assembly/plain/tsconfig.json": {
      extends: "assemblyscript/std/assembly.json",
      include: ["**/*.ts"],
      exclude: ["**/*.wasm.d.ts"],
    },
    "src/assembly/plain/index.ts":
      "export function size(text: string): usize { return <usize>text.length; }",
    "src/app.ts":
      'import create from "./assembly/small"; export const n: number = (await create()).half(7);',
    "tsconfig.json": {
      compilerOptions: {
        strict: true,
        noEmit: true,
        module: "preserve",
        moduleSuffixes: [".wasm.d", ""],
        types: [],
      },
      include: ["src/app.ts"],
    },
  });
  expect((await attempt(folder, ["types", "--check"], BIN)).status).toBe(1);
  expect(fs.existsSync(path.join(folder, "node_modules"))).toBe(false);
  expect(declarations(folder)).toEqual([]);
  await run(folder, ["types"], BIN);
  expect(declarations(folder)).toEqual(
    ["large", "plain/index", "small"].map((name) => `assembly/${name}.wasm.d.ts`),
  );
  await run(folder, [TSC]);
  await run(folder, [TSC, "--noEmit", "-p", "src/assembly/plain"]);
  await run(folder, ["types", "--check"], BIN);

  const outdated = await attempt(
    folder,
    ["types", "--check", "--named", "src/assembly/small.ts"],
    BIN,
  );
  expect([outdated.status, outdated.output]).toEqual([
    1,
    expect.stringContaining("small.wasm.d.ts is outdated"),
  ]);
});

test("it writes what the loader's option does", async () => {
  const folder = hosted({
    ...SUITE,
    "build.cjs": `require("webpack")({ mode: "production", entry: "./src/assembly/small.ts", module: { rules: [
      { test: /\\.ts$/, loader: "asc-loader", options: { declaration: true, sync: true, exportType: "named" } },
    ] } }, () => {});`,
  });
  await run(folder, ["build.cjs"]);
  expect(read(folder)).toContain("declare function half");
  await run(folder, ["types", "--check", "--named", "--sync", "src/assembly/small.ts"], BIN);
});

test("help, version, errors and exit codes", async () => {
  const folder = hosted({ "assembly/bad.ts": "export const a: i32 = b;", "assembly/good.ts": "" });
  expect(await run(folder, ["--version"], BIN)).toBe(version);
  expect(await run(folder, ["types", "--help"], BIN)).toContain("Usage: asc-loader types");
  for (const [parameters, status, text] of [
    [["types"], 1, "assembly/bad.ts:1:23 - TS2304: Cannot find name 'b'.\n\n> 1 | export const a"],
    [["types", "gone.ts"], 1, "Cannot find gone.ts"],
    [["types", "--nope"], 2, "Unknown option '--nope'"],
    [["build"], 2, 'Unknown command "build"'],
  ]) {
    expect(await attempt(folder, parameters, BIN)).toMatchObject({
      status,
      output: expect.stringContaining(text),
    });
  }
  expect(fs.existsSync(path.join(folder, "assembly/good.wasm.d.ts"))).toBe(true);
});

test("--watch follows edits, errors and new sources", async () => {
  const folder = hosted(SUITE);
  const watching = start(folder, [BIN, "types", "--watch"]);
  await watching.prints(/up to date/);
  writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = nope;" });
  await watching.prints(/TS2304[^]*There are errors/);
  writeFiles(folder, {
    "src/assembly/small.ts": "export function third(): void {}",
    "src/assembly/divisor.ts": "",
  });
  await watching.prints(/Wrote src\/assembly\/small/);
  expect(read(folder)).toContain("third(): void;");
  writeFiles(folder, { "src/assembly/new/one.ts": "" });
  await watching.prints(/Wrote src\/assembly\/new\/one/);
});

test.each([
  [
    "a byte-order mark",
    { "tsconfig.json": '\uFEFF{ "compilerOptions": { "paths": { "@/*": ["./src/*"] } } }' },
    "@/assembly/one",
  ],
  ["nothing in it", { "tsconfig.json": "" }, "./one"],
  ["only a comment", { "tsconfig.json": "// empty\n" }, "./one"],
  [
    "paths in a reference",
    {
      "tsconfig.json": {
        files: [],
        references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }],
      },
      "tsconfig.node.json": {},
      "tsconfig.app.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
    },
    "@/assembly/one",
  ],
])("a tsconfig.json with %s", async (_, files, request) => {
  const folder = hosted({
    ...files,
    "src/assembly/small.ts": `export * from "${request}";`,
    "src/assembly/one.ts": "export const one = 1;",
  });
  await run(folder, ["types"], BIN);
  expect([declarations(folder), read(folder)]).toEqual([
    ["assembly/small.wasm.d.ts"],
    expect.stringContaining("one:"),
  ]);
});

test("a very long string, a glob that no shell has expanded, and a test beside its source", async () => {
  const folder = hosted({
    "src/assembly/small.ts": `const unused = (): string => "${"x".repeat(9 * 2 ** 20)}"; export const one = 1;`,
    "src/assembly/small.test.ts": 'import { test } from "node:test"; test("x", () => {});',
    "src/wasm/a.ts": "export const a = 1;",
  });
  expect((await attempt(folder, ["types"], BIN)).output).toMatch(/small.test.ts[^]*"exclude"/);
  writeFiles(folder, { "package.json": { "asc-loader": { exclude: "**/*.test.ts" } } });
  await run(folder, ["types"], BIN);
  await run(folder, ["types", "src/w*/**/*.ts"], BIN);
  expect(declarations(folder)).toEqual(["assembly/small.wasm.d.ts", "wasm/a.wasm.d.ts"]);
});
