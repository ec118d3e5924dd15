const { findChromium } = require("../../support/chromium");
const ensureBuilt = require("../../support/ensure-built");

module.exports = () => {
  ensureBuilt();
  if (findChromium()) return;
  const message = "No Chromium on PATH or in CHROME_BIN";
  if (process.env.REQUIRE_CHROMIUM) throw new Error(message);
  console.warn(`\n${message}: the browser tests are skipped.\n`);
};
