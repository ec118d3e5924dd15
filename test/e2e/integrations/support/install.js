// Installs the integrations and the packed package in a folder outside the checkout. To keep that folder
// between runs, name it in INTEGRATIONS_FOLDER.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { installNode } = require("../../../../scripts/install-node");
const { findChromium } = require("../../../support/chromium");
const ensureBuilt = require("../../../support/ensure-built");

module.exports = () => {
  ensureBuilt();
  if (!findChromium()) throw new Error("These tests need Chromium, on PATH or in CHROME_BIN");
  const wanted =
    process.env.INTEGRATIONS_FOLDER ??
    fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-integrations-"));
  fs.mkdirSync(wanted, { recursive: true });
  const folder = fs.realpathSync(wanted);
  const npm = (cwd, ...parameters) =>
    execFileSync("npm", parameters, { cwd, encoding: "utf8", stdio: "pipe" });
  if (!fs.existsSync(path.join(folder, "node_modules"))) {
    for (const name of ["package.json", "package-lock.json"])
      fs.copyFileSync(path.join(__dirname, "..", name), path.join(folder, name));
    npm(folder, "ci", "--no-audit");
  }
  const tarball = npm(
    path.join(__dirname, "../../../.."),
    "pack",
    "--ignore-scripts",
    "--pack-destination",
    folder,
  )
    .trim()
    .split("\n")
    .pop();
  fs.rmSync(path.join(folder, "node_modules/asc-loader"), { recursive: true, force: true });
  npm(folder, "install", "--no-save", "--no-audit", `./${tarball}`);
  process.env.INSTALLED_INTEGRATIONS = folder;
  process.env.INSTALLED_NODE_22 = installNode("22", folder);
  process.env.NEXT_TELEMETRY_DISABLED = "1";
};
