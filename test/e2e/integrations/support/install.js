// Installs the integrations and the packed package in a folder outside the checkout. To keep that folder
// between runs, name it in INTEGRATIONS_FOLDER. From Node 24 on, the tools are those of current/.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { installNode } = require("../../../../scripts/install-node");
const { findChromium } = require("../../../support/chromium");
const ensureBuilt = require("../../../support/ensure-built");

const tools = path.join(__dirname, parseInt(process.versions.node) >= 24 ? "../current" : "..");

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
      fs.copyFileSync(path.join(tools, name), path.join(folder, name));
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
  // tsdown needs a late Node 22. An early one has hooks for modules that we must not use.
  process.env.INSTALLED_NODE_22 = installNode(tools.endsWith("current") ? "22.17" : "22", folder);
  // The tools must reach nothing but loopback.
  Object.assign(process.env, {
    NEXT_TELEMETRY_DISABLED: "1",
    NUXT_TELEMETRY_DISABLED: "1",
    WRANGLER_SEND_METRICS: "false",
    WRANGLER_HIDE_BANNER: "true",
    NO_UPDATE_NOTIFIER: "1",
    CLOUDFLARE_CF_FETCH_ENABLED: "false",
  });
};
