const { hosted, installed, run } = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const REGISTER = ["--no-warnings", "--import", "asc-loader/register"];
const checking = (imports) => `import assert from "node:assert"; ${imports}
import { answers } from "./src/answers.js";
it("answers", async () => assert.equal(await answers(), ${JSON.stringify(ANSWERS)}));`;

test.each([
  ["this Node", process.execPath],
  ["Node 22", process.env.INSTALLED_NODE_22],
])("%s imports and requires sources, also under --test and Mocha", async (_, node) => {
  const folder = hosted({
    ...SUITE,
    "app.js": `import { answers } from "./src/answers.js"; import create from "./src/assembly/small";
console.log(await answers(), (await create()).half(7));`,
    "app.cjs":
      'require("./src/assembly/small.ts").default().then(({ half }) => console.log(half(7)));',
    "own.test.js": checking('import { it } from "node:test";'),
    "mocha.spec.js": checking(""),
  });
  expect(await run(folder, [...REGISTER, "app.js"], node)).toBe(`${ANSWERS} 3`);
  expect(await run(folder, [...REGISTER, "app.cjs"], node)).toBe("3");
  expect(await run(folder, [...REGISTER, "--test", "own.test.js"], node)).toMatch(/pass 1/);
  const mocha = [
    installed("mocha/bin/mocha.js"),
    "--require",
    "asc-loader/register",
    "mocha.spec.js",
  ];
  expect(await run(folder, mocha, node)).toContain("1 passing");
});

const APPS = {
  ...SUITE,
  "app.mjs": 'import { answers } from "./src/answers.js"; console.log(await answers());',
  "static.mjs":
    'import * as small from "./src/assembly/small.ts"; console.log((await small.default()).half(7));',
  "app.cjs":
    'require("./src/assembly/small.ts").default().then(({ half }) => console.log(half(7)));',
};

describe.each([
  ["this Node", process.execPath],
  ["Node 22", process.env.INSTALLED_NODE_22],
])("%s", (_, node) => {
  test.each([
    ["before", ["--import", "tsx", ...REGISTER]],
    ["after", [...REGISTER, "--import", "tsx"]],
    ["after, if it takes every .ts file", [...REGISTER, "--import", "./greedy.mjs"]],
  ])("compiles a source with another loader of TypeScript %s ours", async (_, flags) => {
    const folder = hosted({
      ...APPS,
      "package.json": {},
      "hooks.mjs": `export const load = (url, context, next) => url.endsWith(".ts")
        ? { format: "module", source: "export default () => ({ half: (n) => n / 2 })", shortCircuit: true } : next(url, context);`,
      "greedy.mjs": `import * as module from "node:module"; import { load } from "./hooks.mjs";
        if (module.registerHooks && !process.version.startsWith("v22.17")) module.registerHooks({ load }); else module.register("./hooks.mjs", import.meta.url);`,
    });
    for (const app of ["static.mjs", "app.cjs"])
      expect(await run(folder, [...flags, app], node)).toBe("3");
  });

  test.each([[[]], [["--import", "tsx"]]])(
    "leaves CommonJS as it is, with the flags %j",
    async (flags) => {
      const folder = hosted({
        "cache.cjs": "module.exports = typeof require.cache;",
        "app.js": 'import type from "./cache.cjs"; console.log(type);',
      });
      expect(await run(folder, [...REGISTER, ...flags, "app.js"], node)).toBe("object");
    },
  );
});

test("Node 22 compiles a source that a required ES module imports", async () => {
  const folder = hosted({
    "assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
    "half.mjs": 'export { half } from "./assembly/half.ts?named&sync";',
    "app.cjs": 'console.log(require("./half.mjs").half(7));',
  });
  const flags = [...REGISTER, "--experimental-strip-types", "app.cjs"];
  expect(await run(folder, flags, process.env.INSTALLED_NODE_22)).toBe("3");
});

test("Bun imports and requires sources", async () => {
  const folder = hosted(APPS);
  const bun = (app) =>
    run(folder, ["--preload", "asc-loader/register", app], installed(".bin/bun"));
  expect([await bun("app.mjs"), await bun("app.cjs")]).toEqual([ANSWERS, "3"]);
});

test("package.json selects the sources", async () => {
  const folder = hosted({
    "package.json": { type: "module", "asc-loader": { include: ["src/*.as.ts", "wsam"] } },
    "src/half.as.ts": "export function half(n: i32): i32 { return n / 2; }",
    "app.js": 'import { half } from "./src/half.as.ts?named"; console.log(half(7));',
  });
  expect(await run(folder, [...REGISTER, "app.js"])).toMatch(
    /^3\nasc-loader: warning: "wsam" in "include"[^\n]*$/,
  );
});
