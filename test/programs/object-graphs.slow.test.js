const path = require("node:path");
const { COLLECTORS, overwritingFor } = require("./compose");
const { KINDS, sampleObjectGraphs } = require("./object-graphs");
const { forEachSeed, timeLimit } = require("./seeds");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { node, save } = require("../support/run");

const CASES = 80;

const BUILDS = [
  ...Object.entries(COLLECTORS).map(([name, use]) => [name, "production", use]),
  ["our collector's usual path", "production", []],
  ["our collector in development", "development", COLLECTORS["our collector"]],
];

/** Describes each case whose answer in one of our builds is not that of plain asc, when that never frees. */
async function findWrongAnswers(seed, kind) {
  const { source, cases } = sampleObjectGraphs(seed, CASES, kind);
  const projectFor = (use) =>
    project(
      { "index.ts": source, "collector.ts": overwritingFor(use) },
      { fixture: "object-graphs" },
    );
  const script = path.join(__dirname, "run-cases.mjs");
  const answers = async (cwd, ...parameters) =>
    JSON.parse(await node([script, CASES, ...parameters], { cwd, timeout: 90_000 }));
  const neverFreed = answers(projectFor([]), "asc", "index.ts", "--runtime", "stub");

  const failures = [];
  for (const [name, mode, use] of BUILDS) {
    const folder = projectFor(use);
    const result = await build(folder, { mode, options: { use, cache: false } });
    const ours = await answers(folder, "bundle", path.join(save(result), "main.js"));
    (await neverFreed).forEach((right, index) => {
      if (ours[index] !== right)
        failures.push(`${ours[index]}, not ${right}, with ${name}:\n${cases[index]}`);
    });
  }
  return failures;
}

test(
  "optimized programs give the answers of plain asc, and never use an object that is freed",
  () =>
    forEachSeed(async (seed) => {
      const kinds = process.env.PROGRAMS_KINDS?.split(",") ?? Object.keys(KINDS);
      return (await Promise.all(kinds.map((kind) => findWrongAnswers(seed, kind)))).flat();
    }),
  timeLimit,
);
