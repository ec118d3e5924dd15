const fs = require("node:fs");
const path = require("node:path");
const { decodeText } = require("../../dist/text/decode");
const { portablePath } = require("../../dist/text/paths");
const { SourceNames } = require("../../dist/compiler/asc/source-names");
const { decodeBase64 } = require("../../dist/runtime/loading/base64");
const fc = require("fast-check");
const { forAll } = require("../support/arbitraries");
const { build, buildError, tryBuild } = require("../support/build");
const { checkout, project } = require("../support/project");
const { load } = require("../support/run");

const SAVED_AS = {
  "a byte-order mark": (text) => `\ufeff${text}`,
  CRLF: (text) => text.replaceAll("\n", "\r\n"),
  "UTF-16LE": (text) => Buffer.from(`\ufeff${text.replaceAll("\n", "\r\n")}`, "utf16le"),
  "UTF-16BE": (text) => Buffer.from(`\ufeff${text}`, "utf16le").swap16(),
};

const FILES = {
  "index.ts": 'export * from "./text";\nexport function check(): void { assert(false); }\n',
  "text.ts": "export function text(): string {\n  return `é\n😀` + N.toString();\n}\n",
  "asconfig.json": '{\n  "options": { "use": "N=3" }\n}\n',
};
const settings = { options: { limit: 0 }, devtool: "source-map" };
const binaryOf = ({ assets, binaries }) => assets[binaries[0]].toString("base64");

describe.each(Object.entries(SAVED_AS))("files saved with %s", (_, save) => {
  const saved = (files) =>
    project(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, save(text)])));

  test("give the same binary", async () => {
    const result = await build(saved(FILES), settings);
    expect((await load(result).default()).text()).toBe("é\n😀3");
    expect(binaryOf(result)).toBe(binaryOf(await build(project(FILES), settings)));
  });

  test("have true positions", async () => {
    expect(await buildError(saved({ "index.ts": "export const a: i32 = b;\n" }))).toContain(
      "index.ts:1:23",
    );
    expect(await buildError(saved({ "index.ts": "\n\nexport const a: i32 = b;\n" }))).toContain(
      "index.ts:3:23",
    );
  });
});

test.each(["index.ts", "text.ts", "asconfig.json"])(
  "Windows-1252 in %s is named, with its line",
  async (name) => {
    const folder = project({ ...FILES, [name]: Buffer.from("\n// café\n", "latin1") });
    expect(await buildError(folder)).toContain(`${name}:2:7 - The byte 0xE9 is not valid UTF-8.`);
  },
);

test("decoding never invents or loses a character", () => {
  const text = fc
    .string({ unit: "grapheme" })
    .map((value) => `ab${value.replaceAll("\r", "")}\ufffd`);
  forAll(text, (value) => {
    for (const save of Object.values(SAVED_AS))
      expect(decodeText(Buffer.from(save(value)), "x")).toBe(value);
    for (const bad of [[0xff], [0xef, 0xbf], [0xc3, 0x20]]) {
      expect(() => decodeText(Buffer.concat([Buffer.from(value), Buffer.from(bad)]), "x")).toThrow(
        `The byte 0x${bad[0].toString(16).toUpperCase()}`,
      );
    }
  });
  expect(() => decodeText(Buffer.from("export", "utf16le"), "x")).toThrow(
    "UTF-16 without a byte-order mark",
  );
});

test("base64 decodes to the bytes that were encoded", () => {
  forAll(fc.uint8Array({ maxLength: 300, size: "max" }), (bytes) =>
    expect(decodeBase64(Buffer.from(bytes).toString("base64"))).toEqual(bytes),
  );
});

test("paths with spaces, quotes, # and accents", async () => {
  // Windows allows no double quote in a name.
  const odd = process.platform === "win32" ? "it's é #1 %41" : `it's "é" #1 %41`;
  const folder = project(
    {
      [`${odd}/${odd}.ts`]: `export * from "./a #b";\n@external("./h #ô.js", "f") declare function f(): i32; export function g(): i32 { return f(); }`,
      [`${odd}/a #b.ts`]: "export function fail(): void { assert(false); }",
      [`${odd}/h #ô.js`]: "export const f = () => 5;",
    },
    { subfolder: odd },
  );
  const entry = `./${odd}/${odd}.ts`.replaceAll("#", "\0#");
  const result = await build(folder, {
    entry,
    devtool: "source-map",
    options: { limit: 0, name: "[path][name].wasm", fallback: true, declaration: true },
  });
  for (const hidden of [[], ["WebAssembly"]]) {
    const wasm = await load(result, { hidden }).default();
    expect(wasm.g()).toBe(5);
    expect(() => wasm.fail()).toThrow(`at ${odd}/a #b.ts:1:32`);
  }
});

test("Windows paths become portable names", () => {
  const name = (file) =>
    new SourceNames(() => false).nameOf(portablePath("C:\\app", file, path.win32));
  expect(name("C:\\app\\src\\a.ts")).toBe("src/a");
  expect(name("c:\\shared\\a.ts")).toBe("../shared/a");
  expect(name("C:\\app\\node_modules\\@s\\p\\assembly\\a.ts")).toBe("~lib/@s/p/assembly/a");
  expect(name("D:\\other\\a.ts")).toBe("../other/a");
});

test.each(["development", "production"])(
  "two checkouts give the same binary and map in %s, and no output names either",
  async (mode) => {
    const files = {
      ...FILES,
      "index.ts": `${FILES["index.ts"]}export * from "pkg";`,
      "node_modules/pkg/index.ts": "export function f(): void { throw new Error(); }",
    };
    const folders = [project(files), project(files, { subfolder: "some/where/else" })];
    const [first, second] = await Promise.all(
      folders.map((folder) => build(folder, { ...settings, mode })),
    );
    expect(binaryOf(first)).toBe(binaryOf(second));
    for (const content of Object.values(first.assets)) {
      expect([
        content.includes(folders[0]),
        content.includes(Buffer.from(folders[0], "utf16le")),
        content.includes(`"${checkout}`),
      ]).toEqual([false, false, false]);
    }
  },
);

test("where the file system ignores case, two spellings are one module, with a warning", async () => {
  const folder = project({
    "lib/state.ts": "export const state = [1];",
    "bump.ts": 'import { state } from "./Lib/State"; export function bump(): void { state[0]++; }',
    "index.ts":
      'import { state } from "./lib/state"; import { bump } from "./bump"; export function run(): i32 { bump(); return state[0]; }',
  });
  const lower = (name) => name.replace(/Lib(.State)?/, (part) => part.toLowerCase());
  const inputFileSystem = Object.fromEntries(
    ["stat", "lstat", "readFile", "readdir", "readlink"].map((method) => [
      method,
      (name, ...rest) => fs[method](lower(name), ...rest),
    ]),
  );
  const result = await tryBuild(folder, { inputFileSystem });
  expect([result.errors, result.warnings]).toEqual([
    [],
    [expect.stringMatching(/"\.\/Lib\/State".*lib\/state\.ts\. Linux will not find it/)],
  ]);
  expect((await load(result).default()).run()).toBe(2);
});
