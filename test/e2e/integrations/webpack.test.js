const fs = require("node:fs");
const path = require("node:path");
const { setTimeout: sleep } = require("node:timers/promises");
const { pathToFileURL } = require("node:url");
const { hosted, installed, open, openOutput, run, webpack } = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const SHOW =
  'import { answers } from "./answers.js"; document.querySelector("p").textContent = await answers();';

describe.each([
  ["one folder", { filename: "esm/index.js" }],
  ["chunks at another depth", { filename: "esm/index.js", chunkFilename: "esm/deeper/[id].js" }],
])("an ES module library, with its code in %s,", (_, output) => {
  test.each(["webpack", "Vite"])("carries its binary into a build by %s", async (consumer) => {
    const library = hosted(SUITE);
    const config = {
      entry: "./src/answers.js",
      experiments: { outputModule: true },
      output: { ...output, module: true, library: { type: "module" } },
    };
    expect(await webpack(library, config)).toBe("");
    const app = hosted({
      "node_modules/library/package.json": { type: "module", exports: "./esm/index.js" },
      "src/index.js": SHOW.replace("./answers.js", "library"),
      "index.html": '<!doctype html><p></p><script type="module" src="/src/index.js"></script>',
    });
    fs.cpSync(path.join(library, "dist"), path.join(app, "node_modules/library"), {
      recursive: true,
    });
    if (consumer === "Vite") await run(app, [installed("vite/bin/vite.js"), "build"]);
    else await webpack(app, {});
    const page = consumer === "webpack" && '<!doctype html><p></p><script src="main.js"></script>';
    const { shows, binaries } = await openOutput(path.join(app, "dist"), page);
    await shows("p", ANSWERS);
    expect(binaries).toEqual([200]);
  });
});

test("a library whose format cannot carry a binary gets a warning, unless limit is set", async () => {
  const folder = hosted(SUITE);
  const config = { entry: "./src/assembly/large.ts", output: { library: { type: "umd" } } };
  expect(await webpack(folder, config)).toMatch(
    /large.ts is emitted as a file.*"umd" library.*"limit: true"/,
  );
  expect(await webpack(folder, config, { limit: true })).toBe("");
});

const BESIDE = {
  "src/assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
  "src/note.txt": "theirs",
  "src/both.js": `import create from "./assembly/half.ts";
export const both = async () => [
  await fetch(new URL("./note.txt", import.meta.url)).then((response) => response.text()).catch(() => "failed"),
  await create().then(({ half }) => half(7), (error) => error.message),
].join(" ");`,
  "src/worker.js": 'import { both } from "./both.js"; both().then(postMessage);',
  "src/index.js": `import { both } from "./both.js";
both().then((text) => (document.querySelector("p").textContent = text));
new Worker(new URL("./worker.js", import.meta.url)).onmessage = ({ data }) => (document.querySelector("div").textContent = data);`,
};
const PAGE = '<!doctype html><p></p><div></div><script src="js/main.js"></script>';

test.each(["auto", "./", "", "/"])(
  "with the public path %j, a binary loads in a page and a worker as webpack's own asset does",
  async (publicPath) => {
    const folder = hosted(BESIDE);
    await webpack(folder, { output: { publicPath, filename: "js/[name].js" } }, { limit: 0 });
    const { shows } = await openOutput(path.join(folder, "dist"), PAGE);
    await shows("p", "theirs 3");
    await shows("div", "theirs 3");
  },
);

test("where neither can load, ours names the way out", async () => {
  const folder = hosted({ ...BESIDE, "dist/index.html": PAGE });
  await webpack(folder, { output: { filename: "js/[name].js" } }, { limit: 0 });
  const { page } = await open(pathToFileURL(path.join(folder, "dist/index.html")).href);
  expect(await page.locator("p:not(:empty)").textContent()).toMatch(
    /^failed Cannot load file:.*limit: true/,
  );
});

test("a worker's shared chunk with a relative public path fails for any large package as for our runtime", async () => {
  const worker = (body) => ({
    ...BESIDE,
    "node_modules/large/index.js": `export const text = "${"x".repeat(30_000)}";`,
    "src/assembly/half.ts": "export function half(text: string[]): string { return text[0]; }",
    "src/worker.js": body,
    "src/index.js": `const worker = new Worker(new URL("./worker.js", import.meta.url));
worker.onmessage = ({ data }) => (document.querySelector("p").textContent = data);`,
  });
  const workers = [
    'import { text } from "large"; postMessage(text[0]);',
    'import create from "./assembly/half.ts"; create().then(({ half }) => postMessage(half(["x"])));',
  ];
  for (const body of workers) {
    const folder = hosted(worker(body));
    const buildWith = async (publicPath) => {
      await webpack(folder, {
        mode: "development",
        output: { publicPath, filename: "js/[name].js" },
      });
      return openOutput(path.join(folder, "dist"), PAGE);
    };
    const { requests } = await buildWith("./");
    while (!requests.some((url) => url.includes("vendors"))) await sleep(20);
    expect(requests.find((url) => url.includes("vendors"))).toMatch(/^js\/js\//);
    await (await buildWith("auto")).shows("p", "x");
  }
});
