const fs = require("node:fs");
const path = require("node:path");

function findOnPath(...names) {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) => names.map((name) => path.join(folder, name)))
    .find((file) => fs.existsSync(file));
}

function findChromium() {
  return process.env.CHROME_BIN || findOnPath("chromium", "chromium-browser", "google-chrome");
}

function launchChromium() {
  return require("playwright-core").chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

module.exports = { findChromium, findOnPath, launchChromium };
