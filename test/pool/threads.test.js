const { buildError } = require("../support/build");
const { installed, project } = require("../support/project");
const { execute, node } = require("../support/run");

const packages = { webpack: installed("webpack") };
const COMPILER = `require("webpack")({ mode: "development", context: __dirname, entry: "./index.ts",
  module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options: { cache: false } }] } })`;

test("a thread lasts for as long as a watch does, and then ends", async () => {
  const script = `const events = [];
    const alive = setInterval(() => {}, 1000);
    process.on("worker", (worker) => worker.on("exit", () => {
      console.log([...events, "thread ended"].join());
      clearInterval(alive);
    }));
    const watching = ${COMPILER}.watch({}, () => {
      watching.suspend();
      setTimeout(() => watching.close(() => events.push("watch closed")), 3000);
    });`;
  const folder = project({ "index.ts": "", "build.js": script }, { packages });
  expect(await node(["build.js"], { cwd: folder })).toBe("watch closed,thread ended");
});

test.each([
  [{ transform: "./transform.js" }, true],
  [{}, false],
])(
  "with %j, a watch warms up a spare thread: %s. It does not keep the process alive",
  async (options, warms) => {
    // The watch ends once each thread is ready, which is when a spare would start to warm up.
    const script = `const alive = setInterval(() => {}, 1000), ready = [];
    process.on("worker", (worker) => ready.push(new Promise((resolve) => worker.once("message", resolve))));
    const watching = ${COMPILER.replace("{ cache: false }", JSON.stringify(options))}.watch({}, async () => {
      await Promise.all(ready);
      watching.close(() => clearInterval(alive));
    });`;
    const files = {
      "index.ts": "",
      "transform.js": "module.exports = { afterParse() {} };",
      "build.js": script,
    };
    const { status, stderr } = await execute(process.execPath, ["build.js"], {
      cwd: project(files, { packages }),
      env: { NODE_DEBUG: "asc-loader" },
    });
    expect([status, stderr.includes("warming up a spare")]).toEqual([0, warms]);
  },
);

test("a preloaded script that calls chdir does not stop the thread", async () => {
  const folder = project(
    {
      "index.ts": "",
      "move.js": "process.chdir(require('os').tmpdir());",
      "build.js": `${COMPILER}.run((error, stats) => console.log(stats.toString("errors-only") || "built"));`,
    },
    { packages },
  );
  const [move, script] = [`${folder}/move.js`, `${folder}/build.js`];
  expect(await node(["--require", move, script])).toBe("built");
  expect(await node([script], { env: { NODE_OPTIONS: `--require ${move}` } })).toBe("built");
});

test.each([
  ['throw new Error("no Binaryen");', "loading assemblyscript failed: no Binaryen"],
  ["await new Promise(() => {});", "loading assemblyscript exited"],
])("a Binaryen that does %s fails the build", async (text, message) => {
  const files = {
    "index.ts": "",
    "node_modules/assemblyscript/package.json": { version: "0.28.0", type: "module" },
    "node_modules/assemblyscript/lib/binaryen.js": text,
  };
  expect(await buildError(project(files, { packages: { assemblyscript: null } }))).toContain(
    message,
  );
});
