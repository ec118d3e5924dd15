const { peerDependencies, peerDependenciesMeta } = require("../../package.json");
const { tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { execute } = require("../support/run");

test("no version of an optional peer can block an install", () => {
  for (const name of Object.keys(peerDependenciesMeta))
    expect([name, peerDependencies[name]]).toEqual([name, "*"]);
});

test.each([
  ["jest", "27.5.1", 'require("asc-loader/jest").withAsc({})', "Jest 28"],
  ["next", "14.2.0", 'require("asc-loader/next").withAsc({})', "Next.js 15"],
  [
    "esbuild",
    "0.17.19",
    'require("asc-loader/esbuild")().setup({ esbuild: require("esbuild/package.json") })',
    "esbuild 0.18",
  ],
])("an old %s is named when its integration is used", async (name, version, script, needed) => {
  const folder = project({ [`node_modules/${name}/package.json`]: { version } });
  const { stderr } = await execute(process.execPath, ["-e", script], { cwd: folder });
  expect(stderr).toContain(`asc-loader needs ${needed} or later, and this project has ${version}.`);
});

test("so is an old webpack", async () => {
  const pretend = (compiler) =>
    (compiler.webpack = Object.create(compiler.webpack, { version: { value: "5.9.0" } }));
  const folder = project({ "index.ts": "" });
  const { errors } = await tryBuild(folder, { plugins: [pretend] });
  expect(errors).toEqual([
    expect.stringContaining("needs webpack 5.83 or later, and this project has 5.9.0."),
  ]);
});
