// Stack traces, coverage and fake timers under the real test runners, and in a browser.
const fs = require("node:fs");
const path = require("node:path");
const coverage = require("../../support/coverage");
const { expectTrueStacks, FILES, PLACES, STACKS_OF } = require("../../support/stack-traces");
const {
  attempt,
  freePort,
  hosted,
  installed,
  open,
  run,
  start,
} = require("./support/applications");

const JEST = [installed("jest/bin/jest.js"), "--cacheDirectory", ".cache"];
const VITEST = [installed("vitest/vitest.mjs"), "run"];
const BABEL = { presets: [["@babel/preset-env", { targets: { node: "current" } }]] };
const jestConfig = (config) =>
  `module.exports = require("asc-loader/jest").withAsc(${JSON.stringify(config)});`;
const viteConfig = (test) => `import asc from "asc-loader/vite";
export default { plugins: [asc()], test: { globals: true, ...${JSON.stringify(test)} } };`;

const RUNNERS = {
  Jest: {
    command: JEST,
    files: { "package.json": {}, "babel.config.json": BABEL, "jest.config.cjs": jestConfig({}) },
    timers: "jest",
  },
  "Jest with ES modules": {
    command: ["--experimental-vm-modules", ...JEST],
    files: { "jest.config.cjs": jestConfig({ extensionsToTreatAsEsm: [".ts"], transform: {} }) },
    head: 'import { jest } from "@jest/globals";',
    timers: "jest",
  },
  Vitest: { command: VITEST, files: { "vite.config.js": viteConfig({}) }, timers: "vi" },
  "node --test": {
    command: ["--import", "asc-loader/register", "--test", "--test-reporter=spec"],
    head: 'import { test } from "node:test";',
  },
};
const IMPORTS = `import instantiate from "./assembly/index.ts";
import start from "./assembly/starts.ts";`;
const readJson = (folder, name) => JSON.parse(fs.readFileSync(path.join(folder, name), "utf8"));

test.each(Object.keys(RUNNERS))("%s: stacks, and the code that a failure shows", async (name) => {
  const { command, files, head = "" } = RUNNERS[name];
  const folder = hosted({
    ...FILES,
    ...files,
    // Jest renames the frames of the files that it transforms.
    "stacks.cjs": `module.exports = ${STACKS_OF}`,
    "stacks.test.js": `${head} ${IMPORTS} import fs from "node:fs";
import stacksOf from "./stacks.cjs";
test("stacks", async () => fs.writeFileSync("stacks.json", JSON.stringify(await stacksOf(instantiate, start))));
const create = (ask) => instantiate({ app: { ask } });
test("host", async () => (await create(() => (fs.writeFileSync("host.txt", new Error().stack), 1))).asks());
test("fails", async () => (await create(() => 1)).at([1], 5));`,
  });
  const { status, output } = await attempt(folder, command);
  expectTrueStacks(readJson(folder, "stacks.json"), `${folder}/`);
  expect([status, output]).toEqual([1, expect.stringContaining(PLACES.at)]);
  // Node's runner shows no code for any error.
  if (files) expect(output).toMatch(/\b15 ?\| +return values\[index\];.*\n +\| +\^\n/);
  // This error has not left the module, so its stack still has the glue's frames.
  const untouched = fs.readFileSync(path.join(folder, "host.txt"), "utf8");
  expect(untouched).toMatch(/index[.\w]*\.glue\.js:\d+/);
  expect(untouched).not.toMatch(/index\.ts/);
});

test.each(["Jest", "Vitest"])("%s: fake timers and spies reach a running module", async (name) => {
  const { command, files, timers } = RUNNERS[name];
  const folder = hosted({
    ...files,
    "assembly/index.ts": `export function now(): f64 { return <f64>Date.now(); }
      export function say(text: string): void { console.log(text); }`,
    "timers.test.js": `import instantiate from "./assembly/index.ts";
    test("timers", async () => {
      const { now, say } = await instantiate();
      ${timers}.useFakeTimers().setSystemTime(1234);
      const log = ${timers}.spyOn(console, "log").mockImplementation(() => {});
      say("hello");
      expect([now(), log.mock.calls]).toEqual([1234, [["hello"]]]);
    });`,
  });
  expect(await run(folder, command)).toMatch(/1 passed/);
});

test("Vite's development server: stacks in Chromium", async () => {
  const folder = hosted({
    ...FILES,
    "vite.config.js": viteConfig({}),
    "index.html": '<script type="module" src="main.js"></script>',
    "main.js": `${IMPORTS} ${STACKS_OF} window.stacks = stacksOf(instantiate, start);`,
  });
  const port = await freePort();
  await start(folder, [
    installed("vite/bin/vite.js"),
    "--port",
    port,
    "--host",
    "127.0.0.1",
  ]).prints(/ready in/);
  const { page } = await open(`http://127.0.0.1:${port}/`);
  expectTrueStacks(await (await page.waitForFunction(() => window.stacks)).jsonValue());
});

test.each([
  [
    "Vite",
    `await (await import("vite")).build({ configFile: false, plugins: [(await import("asc-loader/vite")).default()],
    build: { sourcemap: true, outDir: "out", lib: { entry: "main.js", formats: ["es"], fileName: "main" } } });`,
  ],
  [
    "Rollup",
    `const plugins = [(await import("asc-loader/rollup")).default()];
    await (await (await import("rollup")).rollup({ input: "main.js", plugins })).write({ dir: "out", sourcemap: true });`,
  ],
  [
    "esbuild",
    `await (await import("esbuild")).build({ entryPoints: ["main.js"], bundle: true, format: "esm", outdir: "out",
    sourcemap: true, plugins: [(await import("asc-loader/esbuild")).default()] });`,
  ],
])("%s: in a source map, the glue has a name of its own", async (_, script) => {
  const folder = hosted({
    "assembly/add.ts": "export function add(a: i32, b: i32): i32 { return a + b; }",
    "main.js": 'export { default } from "./assembly/add.ts";',
    "build.js": script,
  });
  await run(folder, ["build.js"]);
  const { sources, sourcesContent } = readJson(folder, "out/main.js.map");
  const glue = sourcesContent.findIndex((text) => text.startsWith("// Generated by asc-loader"));
  expect(sources[glue]).toBe("../node_modules/.asc-loader/assembly/add.glue.js");
  expect(sources.filter((name) => name.endsWith("add.ts"))).toEqual([]);
});

describe("coverage", () => {
  const UNTESTED =
    "export function half(value: i32): i32 {\n  return value > 0 ? value / 2 : missing;\n}\n";
  const testWith = (request, calls) => `import instantiate from "${request}";
    import { helper } from "./helper.js";
    test("calls", async () => { helper(); new Function("exports", ${JSON.stringify(calls)})(await instantiate()); });`;
  const PROJECT = {
    ...coverage.FILES,
    "assembly/untested.ts": UNTESTED,
    "helper.js": "export function helper() {}",
    "first.test.js": testWith("./assembly/index.ts", coverage.CALLS[0]),
    "second.test.js": testWith("./assembly/index.ts?sync", coverage.CALLS[1]),
  };
  const expected = coverage.listReport(coverage.istanbulCoverage(coverage.FILES, coverage.CALLS));
  const reportOf = (folder) =>
    coverage.listReport(readJson(folder, "coverage/coverage-final.json"), folder);
  const LISTED = ["assembly/**/*.ts", "helper.js"];
  const REPORTERS = ["text", "json", "html"];
  const JEST_SETTINGS = { coverageReporters: REPORTERS, collectCoverageFrom: LISTED };

  const MEASURED = {
    Jest: (more) => ({
      "jest.config.cjs": jestConfig({
        ...JEST_SETTINGS,
        coverageThreshold: { global: { statements: 99 } },
        ...more,
      }),
    }),
    "Jest with ES modules": () => MEASURED.Jest({ extensionsToTreatAsEsm: [".ts"], transform: {} }),
    Vitest: () => ({
      "vite.config.js": viteConfig({
        coverage: {
          provider: "istanbul",
          include: LISTED,
          reporter: REPORTERS,
          thresholds: { statements: 99 },
        },
      }),
    }),
  };

  test.each(Object.keys(MEASURED))(
    "%s: istanbul's figures, merged across workers",
    async (name) => {
      const { command, files } = RUNNERS[name];
      const folder = hosted({ ...PROJECT, ...files, ...MEASURED[name]() }, "a (b) [c]-");
      const { status, output } = await attempt(folder, [
        ...command,
        "--coverage",
        "--maxWorkers=2",
      ]);
      expect([status, output]).toEqual([1, expect.stringMatching(/2 passed/)]);
      expect(output).toMatch(/threshold/);
      expect(reportOf(folder)).toEqual({
        ...expected,
        "assembly/untested.ts": [
          "cond-expr 2:9, 2:21,2:33: 0,0",
          "function half 1:38-3:1: 0",
          "statement 2:2-2:41: 0",
        ],
        "helper.js": [expect.stringMatching(/^function helper .*: 2$/)],
      });
      const pages = fs.readdirSync(path.join(folder, "coverage"), { recursive: true });
      const html = fs.readFileSync(
        path.join(
          folder,
          "coverage",
          pages.find((page) => page.endsWith("index.ts.html")),
        ),
        "utf8",
      );
      expect(html).toMatch(/function not covered" >neverCompiled/);
    },
  );

  test.each([
    ["Jest", ["--coveragePathIgnorePatterns", "index.ts"]],
    ["Vitest", ["--coverage.provider=istanbul", "--coverage.exclude=**/index.ts"]],
  ])("%s: an excluded entry still gives the files that it imports", async (name, flags) => {
    const { command, files } = RUNNERS[name];
    const folder = hosted({ ...PROJECT, ...files });
    await run(folder, [...command, "--coverage", ...flags]);
    expect(reportOf(folder)).toEqual({
      "assembly/parts.ts": expected["assembly/parts.ts"],
      "helper.js": expect.anything(),
    });
  });

  test.each([
    ["Jest", ["--coverageProvider=v8"]],
    ["Jest", ["--coverageProvider=v8", ...LISTED.map((glob) => `--collectCoverageFrom=${glob}`)]],
    ["Vitest", ["--coverage.provider=v8"]],
    ["Vitest", ["--coverage.provider=v8", ...LISTED.map((glob) => `--coverage.include=${glob}`)]],
  ])("%s %j leaves the sources out", async (name, flags) => {
    const { command, files } = RUNNERS[name];
    const folder = hosted({ ...PROJECT, ...files });
    expect(await run(folder, [...command, "--coverage", ...flags])).not.toMatch(
      /warning|fail|error/i,
    );
    expect(Object.keys(reportOf(folder))).toEqual(["helper.js"]);
  });

  // These install their own Vitest, so the run with the current tools would only repeat them.
  (parseInt(process.versions.node) < 24 ? test : test.skip).each([
    ["3.0.9", [], /index\.ts is left out of the coverage report.* Vitest 3\.1/],
    ["3.1.1", [...Object.keys(expected), "assembly/untested.ts"], /2 passed/],
  ])("Vitest %s never reports the glue", async (version, sources, message) => {
    const coverage = { provider: "istanbul", include: LISTED, reporter: "json" };
    const folder = hosted({
      ...PROJECT,
      "assembly/untested.ts": UNTESTED.replace("missing", "0"),
      "package.json": {
        type: "module",
        dependencies: { vitest: version, "@vitest/coverage-istanbul": version },
      },
      "vite.config.js": viteConfig({ coverage }),
    });
    await run(folder, ["install", "--no-audit"], "npm");
    expect(await run(folder, ["node_modules/vitest/vitest.mjs", "run", "--coverage"])).toMatch(
      message,
    );
    expect(Object.keys(reportOf(folder)).sort()).toEqual([...sources, "helper.js"].sort());
  });

  test("Jest without withAsc warns that v8 will report 0%", async () => {
    const folder = hosted({
      ...PROJECT,
      "package.json": {},
      "babel.config.json": BABEL,
      "jest.config.json": {
        ...JEST_SETTINGS,
        transform: { "\\.ts$": "asc-loader/jest", "\\.js$": "babel-jest" },
      },
    });
    expect(await run(folder, [...JEST, "--coverage", "--coverageProvider=v8", "first"])).toMatch(
      /will report 0% for .*index\.ts/,
    );
  });

  test("Node's own coverage leaves the sources out", async () => {
    const folder = hosted({
      ...PROJECT,
      "first.test.js": `import { test } from "node:test"; ${PROJECT["first.test.js"]}`,
    });
    const output = await run(folder, [
      ...RUNNERS["node --test"].command,
      "--experimental-test-coverage",
      "first.test.js",
    ]);
    expect(output).toMatch(/helper\.js +\| +100/);
    expect(output).not.toMatch(/index\.(ts|glue)/);
  });
});
