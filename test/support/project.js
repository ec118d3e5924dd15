const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const checkout = path.join(__dirname, "../..");
const folders = [];

afterAll(() => {
  for (const folder of folders.splice(0)) fs.rmSync(folder, { recursive: true, force: true });
});

function temporaryFolder() {
  folders.push(fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-"))));
  return folders.at(-1);
}

function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(folder, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    const isBytes = typeof content === "string" || ArrayBuffer.isView(content);
    fs.writeFileSync(file, isBytes ? content : JSON.stringify(content, null, 2));
  }
}

function symlink(folder, name, target) {
  fs.mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
  fs.symlinkSync(path.resolve(folder, target), path.join(folder, name), "junction");
}

function installed(name) {
  return path.join(checkout, "node_modules", name);
}

/** A project outside the checkout, with the built package and `packages` linked in. */
function project(files = {}, { fixture, packages = {}, subfolder = "" } = {}) {
  const folder = path.join(temporaryFolder(), subfolder);
  if (fixture) fs.cpSync(path.join(checkout, "fixtures", fixture), folder, { recursive: true });
  writeFiles(folder, { "package.json": {}, ...files });
  const links = {
    "asc-loader": checkout,
    assemblyscript: installed("assemblyscript"),
    ...packages,
  };
  for (const [name, target] of Object.entries(links)) {
    if (target) symlink(folder, `node_modules/${name}`, target);
  }
  return folder;
}

module.exports = { checkout, installed, project, symlink, temporaryFolder, writeFiles };
