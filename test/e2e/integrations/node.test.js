const { writeFiles } = require("../../support/project");
const { attempt, hosted, installed, run } = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const REGISTER = ["--no-warnings", "--import", "asc-loader/register"];
const checking = (imports) => `import assert from "node:assert"; ${imports}
import { answers } from "./src/answers.js";
it("answers", async () => assert.equal(await answers(), ${JSON.stringify(ANSWERS)}));`;

test.each([
  ["this Node", process.execPath],
  ["Node 22", installed("node22/bin/node")],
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

  writeFiles(folder, { "src/assembly/divisor.ts": "export const DIVISOR = nope;" });
  const { status, output } = await attempt(folder, [...REGISTER, "app.js"], node);
  expect([status, output]).toEqual([
    1,
    expect.stringContaining("src/assembly/divisor.ts:1:24 - TS2304"),
  ]);
});
