const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../support/build");
const { checkout, installed, project, symlink, writeFiles } = require("../support/project");
const { instantiate, node } = require("../support/run");

const SOURCE = { "index.ts": "export const value: i32 = N;" };
/** A transform that defines N as the JavaScript `expression`. */
const defining = (expression) => `class { afterParse(parser) {
  parser.parseFile("@lazy export const N = " + ${expression} + ";", "~lib/defined.ts", false);
} }`;

const persistent = (folder) => ({
  cache: { type: "filesystem", cacheDirectory: path.join(folder, ".webpack") },
  snapshot: { module: { hash: true } },
});
const valueOf = async (folder, settings) => (await instantiate(folder, settings)).value.value;

function relink(folder, name, target) {
  fs.rmSync(path.join(folder, name));
  symlink(folder, name, target);
}

describe("webpack's persistent cache", () => {
  test("does not outlive an upgrade of assemblyscript", async () => {
    const folder = project(
      { "index.ts": "export const value = ASC_VERSION_MINOR;" },
      { packages: { assemblyscript: installed("assemblyscript-0.27") } },
    );
    expect(await valueOf(folder, persistent(folder))).toBe(27);
    relink(folder, "node_modules/assemblyscript", installed("assemblyscript"));
    expect(await valueOf(folder, persistent(folder))).toBe(28);
  });

  test("does not keep what a transform took from the environment, nor does a thread", async () => {
    const folder = project({ ...SOURCE, "t.js": `module.exports = ${defining("process.env.V")};` });
    // This leaves a thread that was started before the variable was set.
    await build(project({ "index.ts": "" }));
    for (const value of [1, 2]) {
      globalThis.outsideJest.env.V = String(value);
      expect(
        await valueOf(folder, { ...persistent(folder), options: { transform: "./t.js" } }),
      ).toBe(value);
    }
    delete globalThis.outsideJest.env.V;
  });
});

describe("under cache: true, a change to anything that a transform loads is seen", () => {
  const settings = { options: { transform: "./t", cache: true } };
  const requiring = (request) => `module.exports = ${defining(`require(${request})`)};`;

  test.each([
    [
      "JSON without its extension",
      { "t.js": requiring('"./v"'), "v.json": "1" },
      { "v.json": "2" },
    ],
    [
      "a new file that comes first, by a computed name",
      { "t.js": requiring('"./" + "v"'), "v.json": "1" },
      { "v.js": "module.exports = 2;" },
    ],
    [
      "the side of a package's exports that Node takes",
      {
        "t.mjs": `import n from "dual"; export default ${defining("n")};`,
        "node_modules/dual/package.json": { exports: { require: "./r.cjs", import: "./i.mjs" } },
        "node_modules/dual/r.cjs": "module.exports = 0;",
        "node_modules/dual/i.mjs": "export default 1;",
      },
      { "node_modules/dual/i.mjs": "export default 2;" },
    ],
    [
      "what an ES module imports when it is required",
      {
        "t.js": `module.exports = ${defining('require("./outer.mjs").n')};`,
        "outer.mjs": 'export { n } from "./inner.mjs";',
        "inner.mjs": "export const n = 1;",
      },
      { "inner.mjs": "export const n = 2;" },
    ],
  ])("%s", async (_, files, edit) => {
    const folder = project({ ...SOURCE, ...files });
    expect(await valueOf(folder, settings)).toBe(1);
    writeFiles(folder, edit);
    expect(await valueOf(folder, settings)).toBe(2);
  });

  test("a linked package, whatever its name, when it is edited and when the link moves", async () => {
    const folder = project({
      ...SOURCE,
      "t.js": requiring('"assemblyscript-helpers"'),
      "one/index.js": "module.exports = 1;",
      "two/index.js": "module.exports = 3;",
    });
    symlink(folder, "node_modules/assemblyscript-helpers", "one");
    const both = { ...settings, ...persistent(folder) };
    expect(await valueOf(folder, both)).toBe(1);
    writeFiles(folder, { "one/index.js": "module.exports = 2;" });
    expect(await valueOf(folder, both)).toBe(2);
    relink(folder, "node_modules/assemblyscript-helpers", "two");
    expect(await valueOf(folder, settings)).toBe(3);
  });
});

test("a hit writes again what the transform wrote, without running it", async () => {
  const folder = project({
    "index.ts": "",
    "t.js": `module.exports = class { async afterParse() {
      await this.writeFile("out/note.txt", String(Math.random()), this.baseDir);
    } };`,
  });
  const settings = { ...persistent(folder), options: { transform: "./t.js", cache: true } };
  const notes = [];
  for (let round = 0; round < 2; round++) {
    await build(folder, settings);
    notes.push(fs.readFileSync(path.join(folder, "out/note.txt"), "utf8"));
    fs.rmSync(path.join(folder, "out"), { recursive: true });
  }
  expect(notes[1]).toBe(notes[0]);
});

test("a change to any code that the thread runs is a miss", async () => {
  const folder = project(
    {
      "index.ts": "",
      "build.js": `let threads = 0;
        process.on("worker", () => threads++);
        require("webpack")(
          { mode: "development", entry: "./index.ts", module: { rules: [{ test: /\\.ts$/, loader: "./copy/dist" }] } },
          (error, stats) => console.log(stats.hasErrors(), threads));`,
    },
    { packages: { webpack: installed("webpack") } },
  );
  for (const name of ["dist", "package.json"])
    fs.cpSync(path.join(checkout, name), path.join(folder, "copy", name), { recursive: true });
  symlink(folder, "copy/node_modules", installed(""));
  const run = () => node(["build.js"], { cwd: folder });
  expect([await run(), await run()]).toEqual(["false 1", "false 0"]);
  fs.appendFileSync(path.join(folder, "copy/dist/binary/sections.js"), "// changed");
  expect(await run()).toBe("false 1");
});
