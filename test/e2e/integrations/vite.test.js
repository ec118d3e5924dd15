const fs = require("node:fs");
const path = require("node:path");
const { symlink, writeFiles } = require("../../support/project");
const {
  attempt,
  freePort,
  hosted,
  installed,
  open,
  run,
  start,
  testWith,
} = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const VITE = installed("vite/bin/vite.js");
const config = (options = "", more = "") => ({
  "vite.config.js": `import asc from "asc-loader/vite"; export default { plugins: [asc(${options})], ${more} };`,
});
const html =
  '<!doctype html><p id="page"></p><p id="worker"></p><script type="module" src="/src/main.js"></script>';

const APP = {
  ...SUITE,
  ...config("", 'worker: { format: "es" }'),
  "index.html": html,
  "src/worker.js": 'import { answers } from "./answers.js"; postMessage(await answers());',
  "src/main.js": `import { answers } from "./answers.js";
const show = (id, text) => (document.getElementById(id).textContent = text);
show("page", await answers());
new Worker(new URL("./worker.js", import.meta.url), { type: "module" }).onmessage = ({ data }) => show("worker", data);`,
};

async function serve(folder, command, vite = VITE) {
  const port = await freePort();
  await start(folder, [vite, command, "--host", "127.0.0.1", "--port", port]).prints(/Local/);
  return `http://127.0.0.1:${port}/`;
}

test.each(["dev", "preview"])(
  "a page and a worker under %s, where only the large binary is a file",
  async (command) => {
    const folder = hosted(APP);
    if (command === "preview") await run(folder, [VITE, "build"]);
    const { shows, binaries } = await open(await serve(folder, command));
    await shows("#page", ANSWERS);
    await shows("#worker", ANSWERS);
    expect(new Set(binaries)).toEqual(new Set([200]));
    if (command === "preview")
      expect(
        fs.readdirSync(path.join(folder, "dist/assets")).filter((name) => name.endsWith(".wasm")),
      ).toEqual([expect.stringMatching(/^large-/)]);
  },
);

test("SSR, loaded by the server and built", async () => {
  const folder = hosted({
    ...APP,
    "load.js": `const server = await (await import("vite")).createServer({ server: { middlewareMode: true, ws: false }, logLevel: "error" });
console.log(await (await server.ssrLoadModule("/src/answers.js")).answers());
await server.close();`,
    "built.js": 'console.log(await (await import("./dist/answers.js")).answers());',
  });
  expect(await run(folder, ["load.js"])).toBe(ANSWERS);
  await run(folder, [VITE, "build", "--ssr", "src/answers.js"]);
  expect(await run(folder, ["built.js"])).toBe(ANSWERS);
});

const HOT = {
  ...config(
    '{ include: "src/wasm", limit: 0, fallback: true }',
    'resolve: { alias: { "@": "/src" } }',
  ),
  "index.html": html,
  "src/wasm/value.ts":
    'import { BASE } from "@/wasm/base"; export function value(): i32 { return BASE + (isDefined(MORE) ? MORE : 0); }',
  "src/main.js": `import create from "./wasm/value";
const show = async (make) => (document.getElementById("page").textContent = (await make()).value());
show(create);
import.meta.hot?.accept("./wasm/value", (next) => next && show(next.default));`,
};

test("hot updates from any file that the compile read or missed, and errors in the overlay", async () => {
  const folder = hosted(HOT);
  const { page, shows } = await open(await serve(folder, "dev"));
  const overlayHas = (text) => page.locator("vite-error-overlay").getByText(text).first().waitFor();
  const base = (value) =>
    writeFiles(folder, { "src/wasm/base.ts": `export const BASE = ${value};` });
  await overlayHas("File '@/wasm/base' not found");
  base(1);
  await shows("#page", "1");
  await page.evaluate(() => (window.sameDocument = true));
  base(2);
  await shows("#page", "2");
  writeFiles(folder, { "asconfig.json": { options: { use: ["MORE=10"] } } });
  await shows("#page", "12");
  base("nope");
  await overlayHas("src/wasm/base.ts:1:21 - TS2304");
  base(3);
  await shows("#page", "13");
  expect([
    await page.evaluate(() => window.sameDocument),
    await page.locator("vite-error-overlay").count(),
  ]).toEqual([true, 0]);
});

test("the fallback, in a build", async () => {
  const folder = hosted({ ...HOT, "src/wasm/base.ts": "export const BASE = 5;" });
  await run(folder, [VITE, "build"]);
  const { shows, binaries } = await open(
    await serve(folder, "preview"),
    "delete globalThis.WebAssembly",
  );
  await shows("#page", "5");
  expect(binaries).toEqual([]);
});

test("Vitest, in node and jsdom, and in watch mode", async () => {
  const testIn = (environment) => `// @vitest-environment ${environment}
import { expect, test } from "vitest";
import { answers } from "./answers.js";
test("answers", async () => expect(await answers()).toBe(${JSON.stringify(ANSWERS)}));`;
  const folder = hosted({
    ...SUITE,
    ...config(),
    "src/node.test.js": testIn("node"),
    "src/dom.test.js": testIn("jsdom"),
  });
  const vitest = installed("vitest/vitest.mjs");
  const watching = start(folder, [vitest, "--watch"]);
  await watching.prints(/2 passed[^]*Waiting/);
  writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = 1;" });
  await watching.prints(/7 9 11 13/);
});

test.each(["src/assembly/divisor.ts", "src/assembly/small.ts"])(
  "vitest related %s",
  async (file) => {
    const testOf = (request) =>
      `import * as module from "${request}"; test("loads", () => expect(module).toBeDefined());`;
    const folder = hosted({
      ...SUITE,
      ...config(),
      "src/plain.test.js": testOf("./assembly/small.ts"),
      "src/named.test.js": testOf("./indirect.js"),
      "src/indirect.js": 'export * from "./assembly/small.ts?named";',
      "src/other.test.js": testOf("./assembly/large.ts"),
    });
    const related = [installed("vitest/vitest.mjs"), "related", "--run", "--globals", file];
    expect(await run(folder, related)).toMatch(/Test Files +2 passed \(2\)/);
  },
);

test("the development server follows a link, and does not take a declaration for its source", async () => {
  const folder = hosted({
    ...config("", "resolve: { tsconfigPaths: true }"),
    "index.html": html,
    "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
    "kernels/half.ts": "export function half(n: i32): i32 { return n / 2; }",
    "src/main.js": 'import "./show.ts";',
    "src/show.ts": `import one from "./assembly/half"; import other from "@/assembly/half";
document.getElementById("page").textContent = (await one()).half(7) + (await other()).half(9);`,
  });
  symlink(folder, "src/assembly", "kernels");
  await run(folder, [installed("asc-loader/dist/cli.js"), "init"]);
  await (await open(await serve(folder, "dev"))).shows("#page", "7");
  await run(folder, [VITE, "build"]);
  await (await open(await serve(folder, "preview"))).shows("#page", "7");
});

testWith("vite6").each(["vite6", "vite7"])(
  "%s scans a source with a decorator, serves the suite and builds it",
  async (name) => {
    const folder = hosted({
      ...APP,
      ...config("", 'worker: { format: "es" }, build: { target: "es2022" }'),
      "src/assembly/small.ts": `${APP["src/assembly/small.ts"]}\n@inline function fill(@js.inout bytes: Uint8Array): void {}`,
    });
    const vite = installed(`${name}/bin/vite.js`);
    expect(await run(folder, [vite, "optimize"])).not.toMatch(/error|failed/i);
    await run(folder, [vite, "build"]);
    for (const command of ["dev", "preview"]) {
      const { shows } = await open(await serve(folder, command, vite));
      for (const place of ["#page", "#worker"]) await shows(place, ANSWERS);
    }
  },
);

test.each([
  ["", "build: { assetsInlineLimit: 0 }", 3],
  ["", "build: { assetsInlineLimit: 1e6 }", 0],
  ["", 'build: { assetsInlineLimit: (file) => file.endsWith("small.wasm") }', 1],
  ["{ limit: 4096 }", "build: { assetsInlineLimit: 0 }", 1],
])("the options %j and %s emit %i binaries", async (options, build, count) => {
  const folder = hosted({ ...APP, ...config(options, `${build}, worker: { format: "es" }`) });
  await run(folder, [VITE, "build"]);
  const assets = fs.readdirSync(path.join(folder, "dist/assets"));
  expect(assets.filter((name) => name.endsWith(".wasm"))).toHaveLength(count);
});

test("a hidden source map is a file of its own, and paths are found through references", async () => {
  const folder = hosted({
    ...HOT,
    ...config(
      '{ include: "src/wasm/**", limit: 0, sourceMap: true }',
      'build: { sourcemap: "hidden" }, resolve: { tsconfigPaths: true }',
    ),
    "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }] },
    "tsconfig.app.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } }, include: ["src"] },
    "src/wasm/base.ts": "export const BASE = 5;",
  });
  await run(folder, [VITE, "build"]);
  const read = (pattern) => {
    const name = fs
      .readdirSync(path.join(folder, "dist/assets"))
      .find((other) => pattern.test(other));
    return fs.readFileSync(path.join(folder, "dist/assets", name));
  };
  expect(read(/\.wasm$/).includes("sourceMappingURL")).toBe(false);
  expect(JSON.parse(read(/^value.*\.map$/)).sources).toContain("src/wasm/value.ts");
  await (await open(await serve(folder, "preview"))).shows("#page", "5");
});

test("an older Vite, which has no environments, gets one sentence", async () => {
  const script = 'require("asc-loader/vite")().configResolved({ root: "." })';
  expect((await attempt(hosted({}), ["-e", script])).output).toContain(
    "asc-loader needs Vite 6 or later",
  );
});
