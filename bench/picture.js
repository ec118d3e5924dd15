// Takes the README's picture of the filter example.
const fs = require("node:fs");
const os = require("node:os");
const path = require("node:path");
const { promisify } = require("node:util");
const webpack = require("webpack");
const config = require("../examples/filter/webpack.config");
const { launchChromium } = require("../test/support/chromium");
const { serve } = require("../test/support/server");

async function takePicture() {
  const output = fs.mkdtempSync(path.join(os.tmpdir(), "asc-loader-picture-"));
  const stats = await promisify(webpack)({ ...config, output: { path: output } });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  fs.cpSync(path.join(__dirname, "../examples/filter/public"), output, { recursive: true });
  const server = await serve(
    Object.fromEntries(
      fs.readdirSync(output).map((name) => [name, fs.readFileSync(path.join(output, name))]),
    ),
  );
  const browser = await launchChromium();
  try {
    const page = await browser.newPage({ viewport: { width: 900, height: 520 } });
    await page.goto(server.url);
    // The first runs only warm up.
    for (const radius of ["2", "4", "6", "8", "10", "12"]) {
      await page.fill("#radius", radius);
      await page.waitForTimeout(500);
    }
    await page.screenshot({ path: path.join(__dirname, "../docs/images/filter.png") });
  } finally {
    await browser.close();
    server.close();
    fs.rmSync(output, { recursive: true });
  }
}

module.exports = { takePicture };
