const path = require("node:path");
const fc = require("fast-check");
const typescript = require("typescript");
const { COLLECTORS, overwritingFor } = require("./compose");
const { forEachSeed, timeLimit } = require("./seeds");
const { CALLS, standardLibraryProgram } = require("./standard-library");
const { build } = require("../support/build");
const { project, writeFiles } = require("../support/project");
const { node, save } = require("../support/run");

/** On both sides of where arrays and maps grow, and of where `sort` changes its method. */
const SIZES = [0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 31, 32, 33, 48, 49, 64, 65, 100];

/** Corrupted memory can make a call hang, so this is a process of its own. */
const COMPARE = `const twin = require("./twin.js");
(async () => {
  const wrong = [];
  for (const name of Object.keys(twin)) {
    const wasm = await require("./main.js").default();
    for (const [n, seed] of JSON.parse(process.argv[2])) {
      let answer;
      try { answer = wasm[name](n, seed); } catch (error) { answer = String(error); }
      if (answer === twin[name](n, seed)) continue;
      wrong.push([Number(name.slice(4)), n, answer.slice(0, 200)]);
      break;
    }
  }
  console.log(JSON.stringify(wrong));
})();`;

const twin = typescript.transpile(standardLibraryProgram("TypeScript"), {
  module: "commonjs",
  target: "es2022",
});

test.each(
  Object.keys(COLLECTORS).flatMap((collector) => [
    ["production", collector, true],
    ["development", collector, collector === "our collector"],
  ]),
)(
  "the standard library gives JavaScript's answers in %s, with %s",
  async (mode, collector, extraOptimizations) => {
    const source = `${overwritingFor(COLLECTORS[collector])}\n${standardLibraryProgram("AssemblyScript")}`;
    const options = { use: COLLECTORS[collector], extraOptimizations };
    const folder = save(await build(project({ "index.ts": source }), { mode, options }));
    writeFiles(folder, { "twin.js": twin, "compare.js": COMPARE });
    await forEachSeed(async (seed) => {
      const seeds = fc.sample(fc.nat(65535), { seed, numRuns: SIZES.length, unbiased: true });
      const inputs = JSON.stringify(SIZES.map((n, index) => [n, seeds[index]]));
      const printed = await node([path.join(folder, "compare.js"), inputs], { timeout: 200_000 });
      return JSON.parse(printed).map(([at, n, answer]) => `${CALLS[at]} for ${n} gave ${answer}`);
    });
  },
  timeLimit,
);
