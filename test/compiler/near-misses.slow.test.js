const fs = require("node:fs");
const path = require("node:path");
const typescript = require("typescript");
const { installed, project } = require("../support/project");
const { instantiate } = require("../support/run");

test.each([
  ["production", ["ASC_GC_STRESS=1"], "assemblyscript"],
  ["production", [], "assemblyscript"],
  ["development", ["ASC_GC_STRESS=1"], "assemblyscript-0.27"],
])(
  "code that a pass must not rewrite gives JavaScript's answers, in %s with %j and %s",
  async (mode, use, compiler) => {
    const folder = project(
      {},
      { fixture: "near-misses", packages: { assemblyscript: installed(compiler) } },
    );
    const source = fs.readFileSync(path.join(folder, "index.ts"), "utf8");
    const twin = {};
    new Function("exports", typescript.transpile(source, { module: "commonjs", target: "es2022" }))(
      twin,
    );
    const answers = (exports) =>
      Object.keys(twin).map((name) => [name, [0, 1, 2, 3].map((n) => exports[name](n))]);
    expect(answers(await instantiate(folder, { mode, options: { use } }))).toEqual(answers(twin));
  },
);
