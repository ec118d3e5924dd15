// Runs Jest with another version of Node: `npm run test:node -- 24 [filters]`.
const { spawnSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { installNode } = require("./install-node");

const [version, ...filters] = process.argv.slice(2);
if (!/^\d[\d.]*$/.test(version ?? ""))
  throw new Error("Name a version of Node, as in: npm run test:node -- 24");

const folder = fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-node-"));
try {
  const node = installNode(version, folder);
  const env = { ...process.env, PATH: path.dirname(node) + path.delimiter + process.env.PATH };
  const jest = [require.resolve("jest/bin/jest"), ...filters];
  process.exitCode = spawnSync(node, jest, { env, stdio: "inherit" }).status ?? 1;
} finally {
  fs.rmSync(folder, { recursive: true, force: true });
}
