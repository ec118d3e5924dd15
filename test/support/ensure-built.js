// The tests use dist/. This runs before them, and builds it if it does not match src/.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "../..");
const modified = (file) =>
  fs.statSync(path.join(root, file), { throwIfNoEntry: false })?.mtimeMs ?? 0;
const filesIn = (folder, pattern) =>
  modified(folder)
    ? fs
        .readdirSync(path.join(root, folder), { recursive: true })
        .filter((name) => pattern.test(name))
    : [];

function isCurrent() {
  const settings = Math.max(modified("tsconfig.json"), modified("src/runtime/tsconfig.json"));
  const outputs = filesIn("src", /\.c?ts$/).flatMap((source) => {
    const script = source.replace(/ts$/, "js");
    const names = source.startsWith(`runtime${path.sep}`) ? [script, `esm/${script}`] : [script];
    return names.map(
      (name) => modified(`dist/${name}`) >= Math.max(settings, modified(`src/${source}`)),
    );
  });
  // A deleted source leaves its output behind.
  return outputs.every(Boolean) && outputs.length === filesIn("dist", /\.c?js$/).length;
}

module.exports = function ensureBuilt() {
  if (isCurrent()) return;
  console.log("\ndist/ does not match src/. Building it.");
  execFileSync(process.execPath, [path.join(root, "scripts/build.js")], { stdio: "inherit" });
};
