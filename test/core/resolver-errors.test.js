const { buildError } = require("../support/build");
const { checkout, project } = require("../support/project");
const { execute } = require("../support/run");

const IMPORTS = '\nexport { one } from "numbers";';

test.each(["webpack", "Rspack"])(
  "under %s, a broken package.json is reported as that, at the import",
  async (bundler) => {
    const folder = project({
      "index.ts": IMPORTS,
      "node_modules/numbers/package.json": '{ "name": ',
      "node_modules/numbers/index.ts": "export const one = 1;",
    });
    const error = await buildError(folder, { bundler });
    expect(error).toMatch(/index.ts:2:\d+ - .*Cannot resolve 'numbers': [^]*numbers.package.json/);
    expect(error).not.toContain("not found");
  },
);

test.each(["webpack", "Rspack"])(
  "under %s, a path that is not exported is not found",
  async (bundler) => {
    const folder = project({
      "index.ts": IMPORTS,
      "node_modules/numbers/package.json": { exports: { "./other": "./other.js" } },
    });
    expect(await buildError(folder, { bundler })).toContain("File 'numbers' not found");
  },
);

test("a broken tsconfig.json is reported as that", async () => {
  const folder = project({
    "tsconfig.json": '{ "compilerOptions": {',
    "assembly/index.ts": 'export * from "./one";',
    "assembly/one.ts": "export const one = 1;",
  });
  const command = [`${checkout}/dist/cli.js`, "types", "assembly/index.ts"];
  const { status, stderr } = await execute(process.execPath, command, { cwd: folder });
  expect([status, stderr]).toEqual([
    1,
    expect.stringMatching(/Cannot resolve '.\/one': .*tsconfig.json: /),
  ]);
});
