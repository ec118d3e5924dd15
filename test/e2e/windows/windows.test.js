// The packed package under Node for Windows, in a folder with a space and a letter outside ASCII.
const { execFileSync, execSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../../../scripts/snippets");
const { checkout, temporaryFolder, writeFiles } = require("../../support/project");
const integrations = require("../integrations/package-lock.json").packages;
const { ANSWERS, SUITE } = require("../integrations/support/suite");
const { startWindows } = require("./wine");

const PACKAGES = [
  "assemblyscript",
  "as-bignum",
  "webpack",
  "webpack-cli",
  "vite",
  "vitest",
  "jest",
  "rollup",
  "esbuild",
];
const [readme] = readSnippets(fs.readFileSync(path.join(checkout, "README.md"), "utf8"));
const bin = (name) => `../node_modules/${name}`;
const WEBPACK = bin("webpack/bin/webpack.js");
const PRINT = {
  "print.mjs": 'import { answers } from "./src/answers.js"; console.log(await answers());',
};

let root, windows;
// Jest runs the hooks that were added later first, so this ends Wine before its folder is deleted.
afterAll(() => windows?.stop());
beforeAll(() => {
  const scratch = temporaryFolder();
  root = path.join(scratch, "my prøjects");
  const npm = (cwd, command) =>
    execSync(`npm ${command}`, { cwd, encoding: "utf8", stdio: "pipe" });
  const tarball = npm(checkout, `pack --ignore-scripts --pack-destination "${scratch}"`)
    .trim()
    .split("\n")
    .pop();
  const dependencies = Object.fromEntries(
    PACKAGES.map((name) => [name, integrations[`node_modules/${name}`].version]),
  );
  writeFiles(root, {
    "package.json": { dependencies: { ...dependencies, "asc-loader": `file:../${tarball}` } },
  });
  npm(root, "install --no-audit --ignore-scripts --os=win32 --cpu=x64");
  windows = startWindows(scratch);
}, 600_000);

function project(files) {
  const folder = fs.mkdtempSync(path.join(root, "app-"));
  writeFiles(folder, { "package.json": { type: "module" }, ...files });
  return folder;
}

const webpackConfig = (entry, options) => ({
  "webpack.config.cjs": `module.exports = { mode: "development", devtool: false, target: "node", entry: "${entry}", output: { filename: "main.cjs" },
    module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: ${JSON.stringify(options)} }] } };`,
});

test("the README's example", () => {
  const folder = project({ ...readme.files, "package.json": {} });
  expect(windows.node(folder, ["-p", "process.platform"])).toBe("win32");
  windows.node(folder, [WEBPACK]);
  expect(windows.node(folder, ["dist/main.js"])).toBe(readme.printed.join("\n"));
});

test("packages, a transform and the cache, with the bytes of this system", () => {
  const folder = project({
    ...SUITE,
    ...webpackConfig("./print.mjs", { limit: 0, transform: "./transform.mjs", cache: true }),
    "transform.mjs": 'export { default } from "./hooks.cjs";',
    "hooks.cjs":
      'module.exports = class { afterCompile(module) { module.addCustomSection("ran", new Uint8Array(1)); } };',
    "print.mjs":
      'import create from "./src/assembly/large.ts"; console.log((await create()).power(100));',
  });
  const binary = () => {
    const name = fs.readdirSync(path.join(folder, "dist")).find((other) => other.endsWith(".wasm"));
    return fs.readFileSync(path.join(folder, "dist", name));
  };
  const debug = { NODE_DEBUG: "asc-loader" };
  expect(windows.node(folder, [WEBPACK], debug)).toContain("cache miss");
  expect(windows.node(folder, [WEBPACK], debug)).toContain("cache hit");
  expect(windows.node(folder, ["dist/main.cjs"])).toBe(String(2n ** 100n));
  const fromWindows = binary();
  expect(fromWindows.includes("ran")).toBe(true);

  for (const name of ["dist", "node_modules"])
    fs.rmSync(path.join(folder, name), { recursive: true });
  execFileSync(process.execPath, [WEBPACK], { cwd: folder });
  expect(binary().equals(fromWindows)).toBe(true);
});

test("watch mode, and one file under two spellings", () => {
  const folder = project({
    ...webpackConfig("./src/index.js", {}),
    "src/State.ts": "export const state = [1];",
    "src/bump.ts": 'import { state } from "./state"; export function bump(): void { state[0]++; }',
    "src/main.ts":
      'import { state } from "./State"; import { bump } from "./bump"; export function run(): i32 { bump(); return state[0]; }',
    "src/index.js": 'import { run } from "./main.ts?named&sync"; globalThis.results.add(run());',
    "watch.cjs": `const fs = require("fs"); globalThis.results = new Set();
      const watching = require("webpack")(require("./webpack.config.cjs")).watch({}, (error, stats) => {
        new Function("require", fs.readFileSync("dist/main.cjs", "utf8"))(require);
        if (results.size === 1) return fs.writeFileSync("src/State.ts", "export const state = [10];");
        watching.close(() => console.log([...results].join(), stats.toString("errors-warnings")));
      });`,
  });
  expect(windows.node(folder, ["watch.cjs"])).toMatch(
    /^2,11 [^]*"\.\/state" in src differs[^]*src\/State\.ts\. Linux/,
  );
});

const TEST = `import { answers } from "./answers.js"; test("answers", async () => expect(await answers()).toBe(${JSON.stringify(ANSWERS)}));`;
const VITE = {
  "vite.config.js":
    'import asc from "asc-loader/vite"; export default { plugins: [asc({ include: "src\\\\assembly" })] };',
};

describe("the suite of programs", () => {
  test("under Node", () => {
    const flags = ["--no-warnings", "--import", "asc-loader/register"];
    expect(windows.node(project({ ...SUITE, ...PRINT }), [...flags, "print.mjs"])).toBe(ANSWERS);
  });

  test("under Vite, Rollup and esbuild", () => {
    const folder = project({
      ...SUITE,
      ...PRINT,
      ...VITE,
      "build.mjs": `import { build } from "esbuild"; import { rollup } from "rollup";
        import forEsbuild from "asc-loader/esbuild"; import forRollup from "asc-loader/rollup";
        await build({ entryPoints: ["print.mjs"], outfile: "esbuild/print.js", format: "esm", bundle: true, plugins: [forEsbuild()] });
        await (await rollup({ input: "print.mjs", external: ["asc-loader/runtime"], plugins: [forRollup()] })).write({ dir: "rollup" });`,
    });
    windows.node(folder, ["build.mjs"]);
    windows.node(folder, [bin("vite/bin/vite.js"), "build", "--ssr", "print.mjs"]);
    for (const tool of ["esbuild", "rollup", "dist"])
      expect(windows.node(folder, [`${tool}/print.js`])).toBe(ANSWERS);
  });

  test("under Vitest and Jest", () => {
    const folder = project({
      ...SUITE,
      ...VITE,
      "src/answers.test.js": TEST,
      "jest.config.cjs":
        'module.exports = require("asc-loader/jest").withAsc({ extensionsToTreatAsEsm: [".ts"], transform: {} });',
    });
    expect(
      windows.node(folder, [bin("vitest/vitest.mjs"), "run", "--globals", "--pool=threads"]),
    ).toContain("1 passed");
    expect(
      windows.node(folder, ["--experimental-vm-modules", bin("jest/bin/jest.js"), "-i"]),
    ).toContain("1 passed");
  });

  test("and its declarations, from init", () => {
    const folder = project({ ...SUITE, "src/app.ts": "", "tsconfig.json": {} });
    expect(windows.node(folder, [bin("asc-loader/dist/cli.js"), "init"])).toMatch(
      /added "src\/assembly" to "exclude"[^]*Wrote src\/assembly\/small.wasm.d.ts/,
    );
  });
});
