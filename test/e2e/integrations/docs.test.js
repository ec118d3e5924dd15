const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../../../scripts/snippets");
const { hosted, installed, openOutput, run, webpack } = require("./support/applications");

const page = fs.readFileSync(path.join(__dirname, "../../../docs/integrations.md"), "utf8");
const files = Object.assign({}, ...readSnippets(page).map((snippet) => snippet.files));
const SOURCE = {
  "package.json": {},
  "assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
};
const TEST = `import { half } from "./assembly/half.ts?named"; test("half", () => expect(half(7)).toBe(3));`;

test("the set-up for Jest", async () => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "a.test.js": TEST,
    ".babelrc": { presets: ["@babel/preset-env"] },
  });
  expect(
    await run(folder, [installed("jest/bin/jest.js"), "--cacheDirectory", ".cache"]),
  ).toContain("1 passed");
});

test("the set-up for Vitest", async () => {
  const folder = hosted({ ...files, ...SOURCE, "a.test.js": TEST });
  expect(await run(folder, [installed("vitest/vitest.mjs"), "run", "--globals"])).toContain(
    "1 passed",
  );
});

test("the set-up for Next.js", async () => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.js":
      'import { half } from "../assembly/half.ts?named"; export default () => <p>{half(7)}</p>;',
    "tsconfig.json": {
      compilerOptions: { moduleSuffixes: [".wasm.d", ""] },
      exclude: ["**/assembly"],
    },
  });
  await run(folder, [installed("next/dist/bin/next"), "build"]);
  expect(fs.readFileSync(path.join(folder, ".next/server/app/index.html"), "utf8")).toContain(
    "<p>3</p>",
  );
});

test.each(["Rollup", "esbuild"])("the set-up for %s", async (tool) => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "src/index.js": 'import { half } from "../assembly/half.ts?named"; console.log(half(7));',
  });
  await run(
    folder,
    tool === "Rollup" ? [installed("rollup/dist/bin/rollup"), "-c"] : ["build.mjs"],
  );
  expect(await run(folder, ["dist/index.mjs"])).toBe("3");
});

const workers = readSnippets(
  fs.readFileSync(path.join(__dirname, "../../../docs/workers.md"), "utf8"),
);

test.each(workers)("workers: $title", async ({ files: own, printed }) => {
  const folder = hosted({ ...workers[0].files, ...own });
  await webpack(folder, {}, { limit: 0 });
  const { shows } = await openOutput(
    path.join(folder, "dist"),
    '<!doctype html><p></p><script>console.log = (text) => (document.querySelector("p").textContent = text)</script><script src="main.js"></script>',
  );
  await shows("p", printed.join());
});
