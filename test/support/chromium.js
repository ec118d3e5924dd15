const fs = require("node:fs");
const path = require("node:path");

function findChromium() {
  if (process.env.CHROME_BIN) return process.env.CHROME_BIN;
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .flatMap((folder) =>
      ["chromium", "chromium-browser", "google-chrome"].map((name) => path.join(folder, name)),
    )
    .find((file) => fs.existsSync(file));
}

function launchChromium() {
  return require("playwright-core").chromium.launch({
    executablePath: findChromium(),
    args: ["--disable-gpu", "--disable-quic", "--disable-background-networking"],
  });
}

module.exports = { findChromium, launchChromium };
