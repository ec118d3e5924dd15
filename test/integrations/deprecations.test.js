// `.ci/run` also runs this on the newest Node, where `module.register` is deprecated.
const { project } = require("../support/project");
const { execute } = require("../support/run");

const folder = project({
  "assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
  "transform.mjs": 'export { default } from "./hooks.cjs";',
  "hooks.cjs": "module.exports = class { afterParse() {} };",
  "app.mjs": 'import create from "./assembly/half.ts"; console.log((await create()).half(7));',
  "app.cjs": 'require("./assembly/half.ts").default().then(({ half }) => console.log(half(7)));',
  "build.cjs": `require(${JSON.stringify(require.resolve("webpack"))})({ mode: "production", target: "node", entry: "./app.mjs",
    module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: { transform: "./transform.mjs" } }] } },
    () => require("./dist/main.js"));`,
});

test.each([
  ["a build with a transform", ["build.cjs"]],
  ["an import", ["--import", "asc-loader/register", "app.mjs"]],
  ["a require", ["--import", "asc-loader/register", "app.cjs"]],
])("%s uses nothing that Node has deprecated", async (_, parameters) => {
  const env = { NODE_OPTIONS: "--throw-deprecation" };
  expect(await execute(process.execPath, parameters, { cwd: folder, env })).toEqual({
    status: 0,
    stdout: "3\n",
    stderr: "",
  });
});
