const path = require("node:path");
const { COLLECTORS, EAGER_COLLECTOR } = require("./compose");
const { sampleObjectGraphs } = require("./object-graphs");
const { forEachSeed, isLongRun, timeLimit } = require("./seeds");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { node, save } = require("../support/run");

const CASES = 120;

/** Describes each case that gives another answer in our production build than in plain asc's. */
async function compareWithAsc(seed) {
  const { source, cases } = sampleObjectGraphs(seed, CASES);
  const files = { "index.ts": source, "collector.ts": EAGER_COLLECTOR };
  const folder = project(files, { fixture: "object-graphs" });
  const script = path.join(__dirname, "run-cases.mjs");
  const answers = async (...parameters) =>
    JSON.parse(await node([script, CASES, ...parameters], { cwd: folder, timeout: 90_000 }));
  const neverFreed = await answers("asc", "index.ts", "--runtime", "stub");

  const failures = [];
  for (const [collector, use] of Object.entries(COLLECTORS)) {
    const aliases = use.flatMap((alias) => ["--use", alias]);
    const answersWith = async (more) => {
      const result = await build(folder, {
        mode: "production",
        options: { use, cache: false, ...more },
      });
      return answers("bundle", path.join(save(result), "main.js"));
    };
    const [plain, ours] = await Promise.all([
      // If plain asc corrupts its own memory so that it hangs, there is nothing to compare with.
      answers("asc", "index.ts", "-O3", "--noAssert", ...aliases).catch((error) => {
        if (!isLongRun || !error.message.includes("SIGTERM")) throw error;
      }),
      answersWith({}),
    ]);
    if (!plain) continue;
    // A case that reads a freed object in asc too has no right answer.
    const sound = cases.map((_, index) => index).filter((at) => plain[at] === neverFreed[at]);
    expect(sound.length).toBeGreaterThan(0.9 * CASES);
    // Whether asc's own faults show can depend on when the collector runs, which the glue's allocations
    // shift. So a case counts only if it is right without our optimizations.
    const differing = sound.filter((at) => ours[at] !== plain[at]);
    const unoptimized =
      differing.length > 0 ? await answersWith({ extraOptimizations: false }) : [];
    expect(differing.length).toBeLessThan(0.05 * CASES);
    for (const index of differing.filter((at) => unoptimized[at] === plain[at]))
      failures.push(`${ours[index]}, not ${plain[index]}, with ${collector}:\n${cases[index]}`);
  }
  return failures;
}

test(
  "optimized programs keep every object that plain asc keeps for them",
  () => forEachSeed(compareWithAsc),
  timeLimit,
);
