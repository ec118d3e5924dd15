const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../support/build");
const { installed, project, writeFiles } = require("../support/project");
const { node, save } = require("../support/run");
const { compilerOptions } = require("../support/tsconfig");

// RELEASED_PACKAGE names a built checkout of a release, to confirm that a new program worked with it.
const packages = process.env.RELEASED_PACKAGE ? { "asc-loader": process.env.RELEASED_PACKAGE } : {};
const releases = fs.readdirSync(__dirname).filter((name) => /^[0-9a-f]{7}$/.test(name));

test.each(releases)("the programs for %s build, run and type-check", async (release) => {
  const folder = project({}, { packages });
  fs.cpSync(path.join(__dirname, release), folder, { recursive: true });
  for (const program of fs.readdirSync(folder).filter((name) => name.endsWith(".mjs"))) {
    const result = await build(folder, { entry: `./${program}`, options: { declaration: true } });
    const script = 'Promise.resolve(require("./main.js")).then(() => console.log("passed"))';
    expect(await node(["-e", script], { cwd: save(result) })).toBe("passed");
  }
  writeFiles(folder, { "tsconfig.json": { compilerOptions, include: ["*.ts"] } });
  expect(await node([installed("typescript/bin/tsc")], { cwd: folder })).toBe("");
});
