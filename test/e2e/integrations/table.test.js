// What every integration has to do. The project has an odd path, a link for its assembly folder, and has
// been through `init`. Its binaries are emitted wherever the tool can do that.
const fs = require("node:fs");
const path = require("node:path");
const { symlink, writeFiles } = require("../../support/project");
const { attempt, hosted, installed, run, testWith } = require("./support/applications");
const { TOOLS } = require("./support/bundlers");

const OPTIONS = '{ include: "**/assembly", limit: 0 }';
const PRINT = 'console.log("Answers:", await answers());';
const print = (file) => ["-e", `import("./${file}").then(async ({ answers }) => { ${PRINT} })`];
const TEST = `import { answers } from "./src/main.js"; test("answers", async () => { ${PRINT} });`;

const library = (tool) => {
  const { files, command, node } = TOOLS[tool](
    "esm",
    { include: "**/assembly", limit: 0 },
    "src/main.js",
  );
  return { files, steps: [command, print("dist/deep/index.js")], node, emits: true };
};

const webpack = (name, create) => ({
  needs: name,
  files: {
    "build.cjs": `require("${name}")${create}({ mode: "production", target: "node", entry: "./src/main.js", resolve: { extensions: [".ts", ".js"] },
      output: { filename: "main.cjs", library: { type: "commonjs2" } },
      module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: { limit: 0 } }, { test: /\\.js$/, resolve: { fullySpecified: false } }] } },
      (error, stats) => { if (error || stats.hasErrors()) throw error ?? new Error(stats.toString("errors-only")); });`,
  },
  steps: [
    ["build.cjs"],
    ["-e", `Promise.resolve(require("./dist/main.cjs")).then(async ({ answers }) => { ${PRINT} })`],
  ],
  emits: true,
});

const vite = (more) => ({
  "vite.config.js": `import asc from "asc-loader/vite"; export default { plugins: [asc(${OPTIONS})], resolve: { tsconfigPaths: true }, ${more} };`,
});

const next = (flag) => ({
  files: {
    "next.config.js": `import { withAsc } from "asc-loader/next"; export default withAsc({ typescript: { ignoreBuildErrors: true } }, ${OPTIONS});`,
    "src/app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "src/app/page.js": `import { answers } from "../main.js"; export default async function Page() { ${PRINT} return null; }`,
  },
  steps: [[installed("next/dist/bin/next"), "build", flag]],
});

const APP = { "app.mjs": `import { answers } from "./src/main.js"; ${PRINT}` };

/** Each has its own files, and the commands that end in printing the answers. `odd` adds to the folder's name. */
const INTEGRATIONS = {
  webpack: webpack("webpack", ""),
  Rspack: webpack("@rspack/core", ".rspack"),
  Rollup: { ...library("Rollup"), odd: "?#" },
  Rolldown: library("Rolldown"),
  esbuild: { ...library("esbuild"), odd: "?#" },
  tsup: library("tsup"),
  tsdown: library("tsdown"),
  "Vite's library mode": library("Vite"),
  "Vite's SSR": {
    files: vite(""),
    steps: [
      [installed("vite/bin/vite.js"), "build", "--ssr", "src/main.js"],
      print("dist/main.js"),
    ],
  },
  Vitest: {
    files: { ...vite("test: { globals: true }"), "a.test.js": TEST },
    steps: [[installed("vitest/vitest.mjs"), "run"]],
  },
  Jest: {
    files: {
      "package.json": {},
      ".babelrc": { presets: [["@babel/preset-env", { targets: { node: "current" } }]] },
      "jest.config.cjs": `module.exports = require("asc-loader/jest").withAsc({}, ${OPTIONS});`,
      "a.test.js": TEST,
    },
    steps: [[installed("jest/bin/jest.js"), "--cacheDirectory", ".cache"]],
    odd: "?#",
  },
  Node: { files: APP, steps: [["--import", "asc-loader/register", "app.mjs"]], odd: "?#" },
  Bun: {
    files: APP,
    steps: [["--preload", "asc-loader/register", "app.mjs"]],
    node: installed(".bin/bun"),
  },
  "Next.js with Turbopack": next("--turbopack"),
  "Next.js with webpack": next("--webpack"),
};

const FILES = {
  "kernels/divisor.ts": "export const DIVISOR = 2;",
  "kernels/host.js": "export const same = (n) => n;",
  "kernels/small.ts": `import { DIVISOR } from "./divisor";
@external("./host.js", "same") declare function same(n: i32): i32;
export function half(n: i32): i32 { return same(n) / DIVISOR; }`,
  "tsconfig.json": {
    compilerOptions: { allowJs: true, module: "preserve", noEmit: true },
    exclude: ["dist"],
  },
  // The second source is in a folder at the top, and the first is also imported without its extension.
  "assembly/third.ts": "export function third(n: i32): i32 { return n / 3; }",
  "src/main.js": `import { half } from "./assembly/small.ts?named";
import createSmall from "./assembly/small";
import createThird from "../assembly/third.ts";
export const answers = async () => [half(9), (await createSmall()).half(7), (await createThird()).third(7)].join(" ");`,
};

for (const [name, { files, steps, node, emits, odd = "", needs = "" }] of Object.entries(
  INTEGRATIONS,
)) {
  testWith(needs)(
    `${name} compiles the sources, sees each change, and reports an error at its line`,
    async () => {
      const folder = hosted({ ...FILES, ...files }, `a (b) [c] @é${odd}-`);
      symlink(folder, "src/assembly", "kernels");
      await run(folder, [installed("asc-loader/dist/cli.js"), "init"]);
      const answers = async () => {
        let output;
        for (const step of steps) output = await run(folder, step, node);
        return /Answers: (.*)/.exec(output)?.[1];
      };
      expect(await answers()).toBe("4 3 2");
      if (emits)
        expect(fs.readdirSync(path.join(folder, "dist"), { recursive: true })).toContainEqual(
          expect.stringMatching(/\.wasm$/),
        );

      writeFiles(folder, { "kernels/divisor.ts": "export const DIVISOR = 1;" });
      expect(await answers()).toBe("9 7 2");

      writeFiles(folder, { "kernels/divisor.ts": "export const DIVISOR = nope;" });
      const { status, output } = await attempt(folder, steps[0], node);
      expect([status, output]).toEqual([
        1,
        expect.stringContaining("kernels/divisor.ts:1:24 - TS2304"),
      ]);
    },
  );
}
