// Runs Jest with another version of Node, which it gets from npm: `npm run test:node -- 24 [filters]`.
const { execSync, spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");

const [version, ...filters] = process.argv.slice(2);
if (!/^\d[\d.]*$/.test(version ?? ""))
  throw new Error("Name a version of Node, as in: npm run test:node -- 24");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-node-"));
try {
  const name = `node-${process.platform.replace("win32", "win")}-${process.arch}`;
  fs.writeFileSync(path.join(folder, "package.json"), "{}");
  execSync(`npm install --no-audit --ignore-scripts ${name}@${version}`, { cwd: folder });
  const bin = path.join(folder, "node_modules", name, "bin");
  const env = { ...process.env, PATH: bin + path.delimiter + process.env.PATH };
  const jest = [require.resolve("jest/bin/jest"), ...filters];
  process.exitCode = spawnSync(path.join(bin, "node"), jest, { env, stdio: "inherit" }).status ?? 1;
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
