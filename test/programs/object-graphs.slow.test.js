const path = require("node:path");
const { COLLECTORS, EAGER_COLLECTOR } = require("./compose");
const { sampleObjectGraphs } = require("./object-graphs");
const { forEachSeed, timeLimit } = require("./seeds");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { node, save } = require("../support/run");

const CASES = 80;

/** Describes each case whose answer in our production build is not that of a run that never frees. */
async function findWrongAnswers(seed, usesPointers) {
  const { source, cases } = sampleObjectGraphs(seed, CASES, usesPointers);
  const folder = project(
    { "index.ts": source, "collector.ts": EAGER_COLLECTOR },
    { fixture: "object-graphs" },
  );
  const script = path.join(__dirname, "run-cases.mjs");
  const answers = async (...parameters) =>
    JSON.parse(await node([script, CASES, ...parameters], { cwd: folder, timeout: 90_000 }));
  const neverFreed = answers("asc", "index.ts", "--runtime", "stub");

  const failures = [];
  for (const [collector, use] of Object.entries(COLLECTORS)) {
    const options = { use, cache: false };
    const result = await build(folder, { mode: "production", options });
    const ours = await answers("bundle", path.join(save(result), "main.js"));
    (await neverFreed).forEach((right, index) => {
      if (ours[index] !== right)
        failures.push(`${ours[index]}, not ${right}, with ${collector}:\n${cases[index]}`);
    });
  }
  return failures;
}

test(
  "optimized programs never use an object that is freed",
  () =>
    forEachSeed(async (seed) => [
      ...(await findWrongAnswers(seed, false)),
      ...(await findWrongAnswers(seed, true)),
    ]),
  timeLimit,
);
