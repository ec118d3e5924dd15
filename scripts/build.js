// Builds dist/: everything as CommonJS, and the runtime once more as ES modules, which bundlers can
// tree-shake. With --watch it builds again on each change, and adds source maps.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");
const watch = process.argv.includes("--watch");
/** The AssemblyScript that we add to programs, which ships as modules that export its text. */
const LIBRARY = "compiler/library/assembly";
const PROJECTS = [
  "-p .",
  "-p src/runtime",
  "-p src/runtime --module es2022 --moduleResolution bundler --outDir dist/esm --declaration false --noCheck",
];

async function tsc(options) {
  const more = watch ? ["--watch", "--preserveWatchOutput", "--sourceMap"] : [];
  const command = [require.resolve("typescript/bin/tsc"), ...options.split(" "), ...more];
  const [status] = await once(
    spawn(process.execPath, command, { cwd: root, stdio: "inherit" }),
    "exit",
  );
  if (status !== 0) process.exitCode = 1;
}

fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
fs.mkdirSync(path.join(root, "dist/esm"), { recursive: true });
fs.writeFileSync(
  path.join(root, "dist/esm/package.json"),
  `${JSON.stringify({ type: "module", sideEffects: false })}\n`,
);
function writeLibrary() {
  const [from, to] = ["src", "dist"].map((folder) => path.join(root, folder, LIBRARY));
  fs.mkdirSync(to, { recursive: true });
  for (const name of fs.readdirSync(from).filter((each) => each.endsWith(".ts"))) {
    const text = JSON.stringify(fs.readFileSync(path.join(from, name), "utf8"));
    fs.writeFileSync(path.join(to, name.replace(/ts$/, "js")), `module.exports = ${text};\n`);
  }
}
writeLibrary();
if (watch) fs.watch(path.join(root, "src", LIBRARY), writeLibrary);
Promise.all(PROJECTS.map(tsc)).then(() => {
  // tsc writes its output even after an error. Without it, the tests cannot take that for a build.
  if (process.exitCode) fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
  else fs.chmodSync(path.join(root, "dist/cli.js"), 0o755);
});
