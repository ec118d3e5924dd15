const { writeFiles } = require("../../support/project");
const { attempt, hosted, installed, run, start } = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const JEST = [installed("jest/bin/jest.js"), "--cacheDirectory", ".cache"];
const OURS = { "/assembly/.+\\.ts$": ["asc-loader/jest", { limit: 0 }] };
const testIn = (environment) => `/** @jest-environment ${environment} */
import { answers } from "./answers.js";
test("answers", async () => expect(await answers()).toBe(${JSON.stringify(ANSWERS)}));`;

const MODES = {
  "CommonJS beside babel-jest": {
    flags: [],
    "package.json": {},
    "babel.config.json": {
      presets: [
        ["@babel/preset-env", { targets: { node: "current" } }],
        "@babel/preset-typescript",
      ],
    },
    "jest.config.json": {
      resolver: "asc-loader/jest",
      transform: { ...OURS, "\\.[jt]s$": "babel-jest" },
    },
  },
  "CommonJS beside ts-jest": {
    flags: [],
    "package.json": {},
    "tsconfig.json": {
      compilerOptions: {
        allowJs: true,
        isolatedModules: true,
        module: "commonjs",
        target: "es2022",
        rootDir: ".",
        outDir: "out",
      },
    },
    "jest.config.json": {
      resolver: "asc-loader/jest",
      transform: { ...OURS, "\\.[jt]s$": "ts-jest" },
    },
  },
  "ES modules": {
    flags: ["--experimental-vm-modules"],
    "jest.config.json": { extensionsToTreatAsEsm: [".ts"], transform: OURS },
  },
};

test.each(Object.keys(MODES))(
  "%s: in node and jsdom, on two workers, and after an edit",
  async (mode) => {
    const { flags, ...files } = MODES[mode];
    const folder = hosted({
      ...SUITE,
      ...files,
      "src/node.test.js": testIn("node"),
      "src/dom.test.js": testIn("jsdom"),
    });
    const jest = [...flags, ...JEST, "--maxWorkers=2"];
    expect(await run(folder, jest)).toContain("2 passed, 2 total");

    writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = 1;" });
    expect((await attempt(folder, jest)).output).toContain('Received: "7 9 11 13');
  },
);

test("a mapped name, a package as a host module, the fallback, and an edit under --watchAll in band", async () => {
  const folder = hosted({
    "package.json": {},
    "jest.config.json": {
      resolver: "asc-loader/jest",
      moduleNameMapper: { "^@/(.*)$": "<rootDir>/$1" },
      transform: { "/assembly/.+\\.ts$": ["asc-loader/jest", { fallback: true }] },
    },
    "node_modules/tool/index.js": "exports.base = () => 40;",
    "assembly/more.ts": "export const MORE = 2;",
    "assembly/sum.ts": `import { MORE } from "@/assembly/more";
@external("tool", "base") declare function base(): i32;
export function sum(): i32 { return base() + MORE; }`,
    "sum.test.js": `test("sum", async () => {
      const { sum } = require("./assembly/sum?named");
      delete globalThis.WebAssembly;
      const translated = await require("./assembly/sum").default({ tool: { base: () => 0 } });
      console.log("got", sum(), translated.sum());
    });`,
  });
  const watching = start(folder, [...JEST, "--watchAll", "--runInBand"]);
  await watching.prints(/got 42 2[^]*Ran all/);
  writeFiles(folder, { "assembly/more.ts": "export const MORE = 3;" });
  await watching.prints(/got 43 3/);
});

test("an option that Jest cannot honour is refused", async () => {
  const folder = hosted({
    "jest.config.json": { transform: { "\\.ts$": ["asc-loader/jest", { raw: true }] } },
    "a.test.js": "test('a', () => {});",
  });
  expect((await attempt(folder, JEST)).output).toContain('"raw" cannot be used with Jest');
});

const WITH_ASC = 'const { withAsc } = require("asc-loader/jest");';

test.each([
  ["Jest's defaults", "withAsc()", MODES["CommonJS beside babel-jest"]],
  [
    "a preset of ts-jest",
    'withAsc({ preset: "ts-jest/presets/js-with-ts" })',
    MODES["CommonJS beside ts-jest"],
  ],
  [
    "next/jest",
    'withAsc(require("next/jest")({ dir: "." })({}))',
    { "package.json": {}, "src/app/page.js": "" },
  ],
  [
    "ES modules, in a promise",
    'withAsc(Promise.resolve({ extensionsToTreatAsEsm: [".ts"], transform: {} }))',
    MODES["ES modules"],
  ],
])(
  "withAsc beside %s runs the suite, also as a related test",
  async (_, config, { flags = [], ...files }) => {
    const folder = hosted({
      ...SUITE,
      ...files,
      "jest.config.cjs": `${WITH_ASC} module.exports = ${config};`,
      "src/node.test.js": testIn("node"),
      "src/query.test.js":
        'import { half } from "./assembly/small.ts?named"; test("half", () => expect(half(7)).toBe(3));',
      "src/other.test.js": 'test("unrelated", () => {});',
    });
    const related = [
      "--config",
      "jest.config.cjs",
      "--findRelatedTests",
      "src/assembly/divisor.ts",
    ];
    expect(await run(folder, [...flags, ...JEST, ...related])).toContain("2 passed, 2 total");
  },
);

test("withAsc takes include and exclude, and keeps the user's resolver, in each project", async () => {
  const folder = hosted({
    ...MODES["CommonJS beside babel-jest"],
    "jest.config.cjs": `${WITH_ASC} module.exports = withAsc({ projects: [{ resolver: "<rootDir>/resolver.js" }] },
      { include: ["src/wasm/**", "src/one.ts"], exclude: "**/*.test.ts" });`,
    "resolver.js":
      'module.exports = (request, options) => options.defaultResolver(request.replace("ONE", "../one").replace(".svg?react", ".js"), options);',
    "src/wasm/logo.js": 'module.exports = "component";',
    "src/wasm/logo.svg": "<svg />",
    "src/one.ts": "export function third(n: i32): i32 { return n / 3; }",
    "src/wasm/half.ts": "export function half(n: i32): i32 { return n / 2; }",
    "src/wasm/half.test.ts": `import { half } from "./half?named"; import { third } from "ONE?named";
      test("all", () => expect([half(7), third(7), require("./logo.svg?react")] as unknown[]).toEqual([3, 2, "component"]));`,
  });
  expect(await run(folder, [...JEST, "--config", "jest.config.cjs"])).toContain(
    "1 passed, 1 total",
  );
});
