// Builds dist/: everything as CommonJS, and the runtime once more as ES modules, which bundlers can
// tree-shake. With --watch it builds again on each change, and adds source maps.
const { spawn } = require("node:child_process");
const { once } = require("node:events");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");
const watch = process.argv.includes("--watch");
/** The AssemblyScript that we add to programs, which ships as it is. */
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
const copyLibrary = () =>
  fs.cpSync(path.join(root, "src", LIBRARY), path.join(root, "dist", LIBRARY), { recursive: true });
copyLibrary();
if (watch) fs.watch(path.join(root, "src", LIBRARY), copyLibrary);
Promise.all(PROJECTS.map(tsc)).then(() => {
  // tsc writes its output even after an error. Without it, the tests cannot take that for a build.
  if (process.exitCode) fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
  else fs.chmodSync(path.join(root, "dist/cli.js"), 0o755);
});
