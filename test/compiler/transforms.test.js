const fs = require("node:fs");
const path = require("node:path");
const { buildError, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, node } = require("../support/run");

const append = (text) => `afterParse(parser) {
  const entry = parser.sources.find((source) => source.internalPath === "index");
  const scratch = new parser.constructor();
  scratch.parseFile(${text}, "index.ts", true);
  entry.statements.push(...scratch.sources[0].statements);
}`;

const folder = project({
  "index.ts": "export const base = 1;",
  "added.ts": "export const added = 5;",
  "esm.mjs": `export default class { ${append('"export const esm = 2;"')} }`,
  "cjs.js": `exports.__esModule = true; exports.default = class { ${append('"export const cjs = 3;"')} };`,
  "node_modules/pkg/package.json": {
    type: "module",
    exports: { "./transform": { import: "./t.js" } },
  },
  "node_modules/pkg/t.js": `export default { ${append("'export * from \"./added\";'")} };`,
  "files.js": `module.exports = class {
    async afterCompile(module) {
      await this.writeFile("out/note.txt", await this.readFile("added.ts", this.baseDir), this.baseDir);
      module.addFunction("late", this.binaryen.none, this.binaryen.i32, [], module.i32.const(7));
      module.addFunctionExport("late", "late-export");
    }
  };`,
  "stateful.js": `let runs = 0; module.exports = class { ${append("`export const runs = ${++runs};`")} };`,
  "vandal.js":
    "module.exports = class { afterParse(parser) { parser.sources.find((s) => s.internalPath === '~lib/math').statements.length = 0; } };",
  "math.ts": "export function f(): f64 { return Math.cbrt(27); }",
  "throws.js": 'module.exports = class {\n  afterInitialize() { throw new Error("no luck"); }\n};',
  "syntax.js": "module.exports = class {",
  "empty.js": "",
});

test("transforms in ESM and CommonJS, by path and by package", async () => {
  const transform = ["./esm.mjs", path.join(folder, "cjs.js"), "pkg/transform", "files.js"];
  const wasm = await instantiate(folder, { options: { transform } });
  expect([
    wasm.base.value,
    wasm.esm.value,
    wasm.cjs.value,
    wasm.added.value,
    wasm["late-export"](),
  ]).toEqual([1, 2, 3, 5, 7]);
  expect(fs.readFileSync(path.join(folder, "out/note.txt"), "utf8")).toBe(
    "export const added = 5;",
  );
});

test("all that a transform prints is shown", async () => {
  const talking = project({
    "index.ts": "",
    "talk.js":
      "module.exports = class { afterCompile() { for (const line of [1, 2, 3]) console.log(line); } };",
    "webpack.config.js": `module.exports = { mode: "none", stats: "errors-only", entry: "./index.ts",
      module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: { transform: "./talk.js" } }] } };`,
  });
  expect(await node([require.resolve("webpack/bin/webpack.js")], { cwd: talking })).toBe("1\n2\n3");
});

test("nothing of a transform reaches the next compile", async () => {
  for (let round = 0; round < 2; round++) {
    expect(
      (await instantiate(folder, { options: { transform: "./stateful.js" } })).runs.value,
    ).toBe(1);
  }
  await instantiate(folder);
  const vandalized = await tryBuild(folder, {
    entry: "./math.ts",
    options: { transform: "./vandal.js" },
  });
  expect(vandalized.errors.join()).toContain("NativeMath");
  expect((await instantiate(folder, { entry: "./math.ts" })).f()).toBe(3);
});

test.each([
  [
    "./throws.js",
    'The transform "./throws.js" failed in afterInitialize (throws.js:2:29): no luck',
  ],
  ["./syntax.js", 'The transform "./syntax.js" failed to load: Unexpected end of input'],
  ["./empty.js", 'The transform "./empty.js" must export a class'],
  ["./gone.js", 'Cannot find the transform "./gone.js"'],
])("%s is named in its error", async (transform, message) => {
  expect(await buildError(folder, { options: { transform } })).toContain(message);
});

test("a transform is found as Node finds it, whatever the settings for JavaScript", async () => {
  const beside = project({
    "index.ts": "",
    "t.js": `module.exports = class { ${append('"export const found = 1;"')} };`,
    "t.ts": "not JavaScript",
  });
  const resolve = { extensionAlias: { ".js": [".ts", ".js"] } };
  expect(
    (await instantiate(beside, { resolve, options: { transform: "./t.js" } })).found.value,
  ).toBe(1);
});

test("a transform's stderr is shown, and its readFile gives a file as it is", async () => {
  const text = "\ufeffone\r\ntwo\r";
  const reading = project({
    "index.ts": "",
    "data.txt": text,
    "read.js": `module.exports = class { async afterParse() {
      this.stderr.write("read " + escape(await this.readFile("data.txt", this.baseDir)));
    } };`,
  });
  const { logs } = await tryBuild(reading, { options: { transform: "./read.js" } });
  expect(logs).toContain(`read ${escape(text)}`);
});

test.each(["cjs", "mjs"])(
  "a helper that a .%s transform lacks is that transform's error, every time",
  async (format) => {
    const folder = project({
      "index.ts": "export const one = 1;",
      [`t.${format}`]: format === "cjs" ? 'require("./helper.cjs");' : 'import "./helper.mjs";',
    });
    for (let round = 0; round < 2; round++) {
      const error = await buildError(folder, { options: { transform: `./t.${format}` } });
      expect(error).toMatch(
        /The transform ".*t\.[cm]js" failed to load: Cannot find module.*helper/,
      );
      expect(error).not.toMatch(/js\?/);
    }
  },
);
