const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../support/build");
const { checkout, project, writeFiles } = require("../support/project");
const { load, node } = require("../support/run");

const source = (field) => `import { JSON } from "json-as";
@json class Pet { ${field}: string = "Rex"; age: i32 = 3; }
export function text(): string { return JSON.stringify(new Pet()); }`;
const logging = (before = "", hooks = "") => `import { appendFileSync } from "node:fs";
import { threadId } from "node:worker_threads";
appendFileSync(new URL("./threads.log", import.meta.url), threadId + "\\n");
${before}
export default class { ${hooks} }`;
const threadsOf = (folder) =>
  fs.readFileSync(path.join(folder, "threads.log"), "utf8").trim().split("\n");

test("a thread that has run json-as before gives the bytes that a new process gives", async () => {
  const options = { transform: ["json-as/transform", "./log.mjs"], limit: 0 };
  const folder = project({
    "log.mjs": logging(),
    "webpack.config.js": `module.exports = { mode: "development", devtool: false, target: "node", entry: "./index.ts",
      module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: ${JSON.stringify(options)} }] } };`,
  });
  fs.symlinkSync(
    path.join(checkout, "node_modules/json-as"),
    path.join(folder, "node_modules/json-as"),
    "junction",
  );
  let result;
  for (const field of ["name", "nick", "title"]) {
    writeFiles(folder, { "index.ts": source(field) });
    result = await build(folder, { options });
    expect((await load(result).default()).text()).toBe(`{"${field}":"Rex","age":3}`);
  }
  expect(threadsOf(folder)).toEqual(Array(3).fill(threadsOf(folder)[0]));

  await node([require.resolve("webpack/bin/webpack.js")], { cwd: folder });
  const [name] = result.binaries;
  expect(fs.readFileSync(path.join(folder, "dist", name)).equals(result.assets[name])).toBe(true);
});

test.each([
  [
    "patches asc",
    "",
    "afterParse(parser) { const own = Object.getPrototypeOf(parser); own.finish = own.finish.bind(parser); }",
  ],
  ["leaves a global", "globalThis.runs = (globalThis.runs ?? 0) + 1;", ""],
])("a transform that %s uses up its thread", async (_, before, hooks) => {
  const folder = project({
    "log.mjs": logging(before, hooks),
    "index.ts": "export function f(): i32 { return 4; }",
  });
  for (let round = 0; round < 2; round++) {
    expect(
      (await load(await build(folder, { options: { transform: "./log.mjs" } })).default()).f(),
    ).toBe(4);
  }
  expect(new Set(threadsOf(folder)).size).toBe(2);
});
