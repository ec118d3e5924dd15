// A compile must not depend on what ran before it. Transforms are composed at random, and run in a
// random order with plain compiles between them.
const fc = require("fast-check");
const { forEachSeed, timeLimit } = require("../programs/seeds");
const { project } = require("../support/project");
const { node } = require("../support/run");

/** Each returns a number that is 1 on a thread that has run nothing before. */
const STATES = {
  module: "++count",
  symbol: '(globalThis[Symbol.for("runs")] = (globalThis[Symbol.for("runs")] ?? 0) + 1)',
  "static of Transform": "(Transform.runs = (Transform.runs ?? 0) + 1)",
  "hidden mark on a tree":
    'Object.defineProperty(library, "runs", { value: (library.runs ?? 0) + 1, configurable: true }).runs',
  "prototype of a built-in": "(Promise.prototype.runs = (Promise.prototype.runs ?? 0) + 1)",
  "setting of Binaryen":
    "((was) => (binaryen.setTrapsNeverHappen(true), was ? 2 : 1))(binaryen.getTrapsNeverHappen())",
};

const hooks = (state) => `class {
  async afterParse(parser) {
    const { Transform } = await import("assemblyscript/transform");
    const { binaryen } = this, library = parser.sources.find((source) => source.internalPath.includes("shared"));
    parser.parseFile(\`export const runs = \${${state}};\`, "generated.ts", true);
  }
}`;
const IMPLEMENTATIONS = {
  cjs: (state) =>
    `let count = 0; exports.default = ${hooks(state)}; Object.defineProperty(exports, "__esModule", { value: true });`,
  mjs: (state) => `let count = 0; export default ${hooks(state)}`,
};

/** The ways in which a transform's entry can pass on its implementation, as the extension and the text. */
const ENTRIES = [
  ["cjs", (file) => `module.exports = require("${file}");`],
  [
    "cjs",
    (file) =>
      `function __exportStar(from, to) { for (const key in from) to[key] = from[key]; }\n__exportStar(require("${file}"), exports);`,
  ],
  [
    "cjs",
    (file) => `const { default: Own } = require("${file}"); module.exports = class extends Own {};`,
  ],
  ["mjs", (file) => `export { default } from "${file}";`],
  ["mjs", (file) => `export default (await import("${file}")).default;`],
];

const anyTransform = fc.record({
  format: fc.constantFrom("cjs", "mjs"),
  entry: fc.constantFrom(...ENTRIES),
});

const BUILD = `const webpack = require("util").promisify(require(${JSON.stringify(require.resolve("webpack"))}));
(async () => {
  for (const transform of JSON.parse(process.argv[2])) {
    const options = { transform: transform || [], cache: false, limit: 0, optimizeLevel: 3 };
    const stats = await webpack({ mode: "development", entry: "./index.ts", output: { clean: true },
      module: { rules: [{ test: /\\.ts$/, loader: "asc-loader", options }] } });
    console.log(stats.hasErrors() ? JSON.stringify(stats.toString("errors-only")) : Object.keys(stats.compilation.assets).find((name) => name.endsWith(".wasm")));
  }
})();`;

async function compareWithFreshProcesses(seed) {
  // Every place for state is used, and the rest is random.
  const drawn = fc.sample(anyTransform, {
    seed,
    numRuns: Object.keys(STATES).length,
    unbiased: true,
  });
  const files = {
    "build.js": BUILD,
    "node_modules/shared/index.ts": "export const ONE = 1;",
    "index.ts":
      'import { ONE } from "shared"; export function check(x: i32): i32 { if (x == 0) unreachable(); return ONE; }',
  };
  const names = drawn.map(({ format, entry: [extension, text] }, index) => {
    files[`own${index}.${format}`] = IMPLEMENTATIONS[format](Object.values(STATES)[index]);
    files[`entry${index}.${extension}`] = text(`./own${index}.${format}`);
    return `./entry${index}.${extension}`;
  });
  const folder = project(files);
  const build = async (order) =>
    (await node(["--no-warnings", "build.js", JSON.stringify(order)], { cwd: folder })).split("\n");

  const all = [...names, ...names];
  const [shuffled] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), {
    seed,
    numRuns: 1,
  });
  const order = shuffled.flatMap((name) => ["", name]).concat("");
  const results = await build(order);
  const failures = [];
  for (const name of new Set(order)) {
    const [fresh] = await build([name]);
    expect(fresh).toMatch(/^index\.\w+\.wasm$/);
    const wrong = results.filter((result, index) => order[index] === name && result !== fresh);
    if (wrong.length > 0)
      failures.push(`${files[name.slice(2)] ?? "No transform"} gave ${wrong[0]}`);
  }
  return failures;
}

test(
  "each compile gives the bytes that a new process gives",
  () => forEachSeed(compareWithFreshProcesses),
  timeLimit,
);
