// Builds dist/: everything as CommonJS, and the runtime once more as ES modules, which bundlers
// can tree-shake.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");

const root = path.join(__dirname, "..");

function tsc(options) {
  const command = [require.resolve("typescript/bin/tsc"), ...options.split(" ")];
  const { status } = spawnSync(process.execPath, command, { cwd: root, stdio: "inherit" });
  if (status !== 0) process.exit(1);
}

fs.rmSync(path.join(root, "dist"), { recursive: true, force: true });
tsc("-p .");
tsc("-p src/runtime");
tsc(
  "-p src/runtime --module es2022 --moduleResolution bundler --outDir dist/esm --declaration false --noCheck",
);
fs.writeFileSync(
  path.join(root, "dist/esm/package.json"),
  `${JSON.stringify({ type: "module", sideEffects: false })}\n`,
);
fs.chmodSync(path.join(root, "dist/cli.js"), 0o755);
