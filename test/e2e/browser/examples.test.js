const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../../support/build");
const { launchChromium } = require("../../support/chromium");
const { checkout, installed } = require("../../support/project");
const { execute, node } = require("../../support/run");
const { serve } = require("../../support/server");

async function runExample(name) {
  const { status, stdout } = await execute("npm", ["run", "--silent", `example:${name}`], {
    cwd: checkout,
  });
  expect([status, stdout]).toEqual([0, expect.stringContaining("compiled successfully")]);
  return stdout;
}

test("Life prints a glider and a blinker", async () => {
  expect(await runExample("life")).toContain(`Generation 1: 8 alive
. . . . . . . . . . . .
. # . # . . . . . # . .
. . # # . . . . . # . .
. . # . . . . . . # . .`);
});

test("the clamp transform clamps", async () => {
  expect(await runExample("clamp")).toContain("#ff8000 0\n");
});

test("the TypeScript example runs, passes strict tsc, and its declaration is up to date", async () => {
  const declaration = () =>
    fs.readFileSync(path.join(checkout, "examples/typescript/assembly/words.wasm.d.ts"), "utf8");
  const committed = declaration();
  expect(await runExample("typescript")).toContain("8 words, led by the (4)");
  expect(declaration()).toBe(committed);
  await node([installed("typescript/bin/tsc"), "--noEmit", "-p", "examples/typescript"], {
    cwd: checkout,
  });
});

/** Builds an example for the web, and lets `visit` at its page. */
async function onPage(name, { mode, entry, module }, visit) {
  const folder = path.join(checkout, "examples", name);
  const { assets } = await build(folder, {
    ...(mode && { mode }),
    entry,
    module,
    target: "web",
    output: { library: undefined },
  });
  const server = await serve({
    ...assets,
    "index.html": fs.readFileSync(path.join(folder, "public/index.html")),
  });
  const browser = await launchChromium();
  try {
    const page = await browser.newPage();
    await page.goto(server.url);
    await visit(page);
  } finally {
    await browser.close();
    server.close();
  }
}

test("the Life page runs, and its buttons work", async () => {
  const config = require("../../../examples/life/webpack.config").find(
    ({ name }) => name === "page",
  );
  await onPage("life", config, async (page) => {
    await page.waitForFunction(() => document.getElementById("generation").value > 2);
    for (const id of ["play", "gun", "step"]) await page.click(`#${id}`);
    expect(await page.locator("output").allTextContents()).toEqual(["1", "39"]);
  });
});

test("the filter page blurs in place on a worker, as JavaScript does", async () => {
  await onPage("filter", require("../../../examples/filter/webpack.config"), async (page) => {
    await page.locator("#javascript output", { hasText: /^[\d.]+ ms$/ }).waitFor();
    const [ours, theirs] = await page.evaluate(() =>
      [...document.querySelectorAll("canvas")].map((canvas) => [
        ...canvas.getContext("2d").getImageData(80, 50, 40, 1).data,
      ]),
    );
    expect(ours).toEqual(theirs);
    // The row crosses one edge, and had two colours before.
    expect(new Set(ours.filter((_, index) => index % 4 === 1)).size).toBeGreaterThan(10);
    expect(await page.textContent("#wasm output")).toMatch(/^[\d.]+ ms$/);
  });
});
