// TypeScript's own parser judges what `init` has made of a configuration.
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const ts = require("typescript");
const { planTsconfigChanges } = require("../../dist/integrations/cli/tsconfig-changes");
const { checkout, installed, project, writeFiles } = require("../support/project");
const { execute, node } = require("../support/run");

const CLI = path.join(checkout, "dist/cli.js");
const SOURCE = "export function half(n: i32): i32 { return n / 2; }";
const FILES = {
  "src/assembly/half.ts": SOURCE,
  "src/index.ts": "",
  "src/old/a.ts": "",
  "out/a.ts": "",
};
const read = (folder, name) => fs.readFileSync(path.join(folder, name), "utf8");
const init = (folder, ...flags) => node([CLI, "init", ...flags], { cwd: folder });

function configOf(folder, name = "tsconfig.json") {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  const parsed = ts.getParsedCommandLineOfConfigFile(path.join(folder, name), {}, host);
  return {
    options: { ...parsed.options },
    files: parsed.fileNames.map((file) => path.relative(folder, file)),
    errors: ts.getConfigFileParsingDiagnostics(parsed).map(({ code }) => code),
  };
}

const ENCODINGS = [
  (text) => Buffer.from(text),
  (text) => Buffer.from(`\uFEFF${text}`),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  (text) => Buffer.from(`\uFEFF${text}`, "utf16le").swap16(),
  (text) => Buffer.from(text.replaceAll("\u00a0", " "), "latin1"),
];
const GAPS = [
  "",
  " ",
  " ",
  "\n  ",
  "\r\n\t",
  "\u00a0",
  ' /* café, "exclude": [] */ ',
  " // a } comment\n",
];

/** Writes a value, in which an object is a list of entries, with the next gap between any two tokens. */
function write(value, gap) {
  const parts = (open, items, close) =>
    `${open}${items.map((item) => gap() + item + gap()).join(",")}${items.length > 0 && gap() === "" ? "," : ""}${gap()}${close}`;
  if (Array.isArray(value))
    return parts(
      "[",
      value.map((item) => write(item, gap)),
      "]",
    );
  if (!value?.entries) return JSON.stringify(value);
  return parts(
    "{",
    value.entries.map(([key, item]) => `"${key}"${gap()}:${gap()}${write(item, gap)}`),
    "}",
  );
}

const object = (choices) =>
  fc
    .array(
      fc.oneof(...Object.entries(choices).map(([key, value]) => fc.tuple(fc.constant(key), value))),
      { maxLength: 4 },
    )
    // Only "exclude" may be repeated. TypeScript then takes the last.
    .map((all) => ({
      entries: all.filter(
        ([key], index) => key === "exclude" || all.findIndex(([other]) => other === key) === index,
      ),
    }));
const settings = {
  exclude: fc.constantFrom(null, [], ["src/old"], ["out", "src/old"]),
  include: fc.constantFrom(null, ["src", "out"]),
  compilerOptions: fc.option(
    object({
      strict: fc.boolean(),
      outDir: fc.constant("out"),
      moduleSuffixes: fc.constantFrom(null, [], [""], [".ios", ""]),
    }),
  ),
};
const file = (choices) =>
  fc
    .tuple(
      object(choices),
      fc.array(fc.constantFrom(...GAPS), { minLength: 1 }),
      fc.constantFrom(...ENCODINGS),
    )
    .map(([value, gaps, encode]) => {
      let next = 0;
      return encode(write(value, () => gaps[next++ % gaps.length]));
    });

test("a generated configuration changes only as intended, and keeps its comments and encoding", () => {
  const root = project(FILES);
  const [files, sources] = [Object.keys(FILES), ["src/assembly/half.ts"]].map((names) =>
    names.map((name) => path.join(root, name)),
  );
  const plan = () =>
    planTsconfigChanges({
      root,
      files,
      sources,
      folders: [path.join(root, "src/assembly")],
      looseSources: [],
    });
  const own = file({ ...settings, extends: fc.constantFrom("./base.json", ["./base.json"]) });
  const forEditor = file({
    exclude: settings.exclude,
    extends: fc.constantFrom(null, [], "assemblyscript/std/assembly.json"),
  });
  const property = fc.property(own, file(settings), forEditor, (config, base, editor) => {
    writeFiles(root, {
      "tsconfig.json": config,
      "base.json": base,
      "src/assembly/tsconfig.json": editor,
    });
    const before = configOf(root);
    fc.pre(before.errors.length === 0);
    for (const change of plan()) fs.writeFileSync(change.file, change.bytes);

    const suffixes = before.options.moduleSuffixes?.length ? before.options.moduleSuffixes : [""];
    expect(configOf(root)).toEqual({
      options: { ...before.options, moduleSuffixes: [".wasm.d", ...suffixes] },
      files: before.files.filter((name) => !name.includes("assembly")),
      errors: [],
    });
    const { options, errors } = configOf(root, "src/assembly/tsconfig.json");
    expect([options.noLib, errors]).toEqual([true, []]);
    const after = fs.readFileSync(path.join(root, "tsconfig.json"));
    const accents = (bytes) => bytes.filter((byte) => byte > 127).join();
    expect(accents(after)).toBe(accents(config));
    expect(plan()).toEqual([]);
  });
  fc.assert(property, { seed: 35, numRuns: 400 });
});

test("a link stays a link, and a jsconfig.json is set up like a tsconfig.json", async () => {
  const folder = project({
    "src/assembly/half.ts": SOURCE,
    "src/index.js": 'import create from "./assembly/half";\n(await create()).half(1).toFixed();',
    "config/shared.json": {
      compilerOptions: { checkJs: true, module: "preserve", target: "es2022", types: [] },
    },
  });
  fs.symlinkSync("config/shared.json", path.join(folder, "jsconfig.json"));
  fs.chmodSync(path.join(folder, "config/shared.json"), 0o640);
  expect(await init(folder)).toContain("Changed jsconfig.json");
  expect(fs.lstatSync(path.join(folder, "jsconfig.json")).isSymbolicLink()).toBe(true);
  expect(fs.statSync(path.join(folder, "jsconfig.json")).mode & 0o777).toBe(0o640);
  expect(
    await node([installed("typescript/bin/tsc"), "-p", "jsconfig.json"], { cwd: folder }),
  ).toBe("");
});

test("init --named after init rewrites the declarations, and a plain init then keeps them", async () => {
  const folder = project({ ...FILES, "vite.config.js": 'import asc from "asc-loader/vite";' });
  await init(folder);
  expect(await init(folder, "--named")).toMatch(
    /^Wrote src\/assembly\/half.wasm.d.ts[^]*exportType: "named"/,
  );
  for (const flags of [["--named"], []])
    expect(await init(folder, ...flags)).toContain("already set up");
  expect(read(folder, "src/assembly/half.wasm.d.ts")).toContain("declare function half(");
});

test("the glob for ESLint matches a folder with special characters, and no other", async () => {
  const broken = "this is not JavaScript";
  const folder = project({
    "package.json": { devDependencies: { eslint: "*" } },
    "app/@(group)/[id]/{a,b}/assembly/half.ts": SOURCE,
    "app/@(group)/[id]/{a,b}/assembly/ignored.js": broken,
    "app/group/i/a/assembly/linted.js": broken,
  });
  const [line] = /\{ ignores: .*/.exec(await init(folder));
  writeFiles(folder, { "eslint.config.js": `module.exports = [${line}];` });
  const { stdout } = await execute(process.execPath, [installed("eslint/bin/eslint.js")], {
    cwd: folder,
  });
  expect(stdout.match(/\w+\.js$/gm)).toEqual(["linted.js"]);
  expect(await init(folder)).not.toContain("ignores");
});

test("a generated configuration is left as it is, and its settings are printed", async () => {
  const generated = {
    ".nuxt/tsconfig.app.json": '{ "include": ["../src"] }',
    "tsconfig.tool.json": '// Generated by a tool\n{ "include": ["src"] }',
  };
  const references = Object.keys(generated).map((name) => ({ path: `./${name}` }));
  const folder = project({ ...FILES, ...generated, "tsconfig.json": { files: [], references } });
  const output = await init(folder);
  for (const [name, text] of Object.entries(generated)) expect(read(folder, name)).toBe(text);
  expect(output).toContain(
    'Add to nuxt.config.ts:\n  "typescript": { "tsConfig": { "compilerOptions": { "moduleSuffixes": [".wasm.d", ""] }, "exclude": ["../src/assembly"] } },',
  );
  expect(output).toContain("tsconfig.tool.json is generated");
});

test.each([
  ["deno.json", "Deno"],
  ["angular.json", "Angular's builder"],
  ["wrangler.toml", "wrangler"],
])("with %s, init says that %s is not supported", async (file, tool) => {
  expect(await init(project({ ...FILES, [file]: "" }), "--dry-run")).toContain(
    `does not support ${tool}, which`,
  );
});
