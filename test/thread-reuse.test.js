const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { Thread } = require("../dist/jobs/thread");
const { checkout, installed } = require("./support/project");

const root = path.join(checkout, "fixtures");
const world = {
  read: async (file) => fs.readFileSync(path.join(root, file), "utf8"),
  resolve: async (request, folder) => `${path.posix.join(folder, request)}.ts`,
};

function job(entry, options, source = fs.readFileSync(path.join(root, entry), "utf8")) {
  return {
    kind: "compile",
    entry,
    source,
    options,
    transforms: [],
    stripDecorators: true,
    sourceMap: true,
  };
}

const ENTRIES = [
  "basic/add.ts",
  "basic/greet.ts",
  "life/life.ts",
  "values/index.ts",
  "classes/index.ts",
  "host/index.ts",
  "decorators/index.ts",
];
const DEBUG = { debug: true, optimizeLevel: 0 };
const jobs = [
  ...ENTRIES.map((entry) => job(entry, DEBUG)),
  job("basic/greet.ts", { optimizeLevel: 3, shrinkLevel: 1, runtime: "stub" }),
  job("life/life.ts", {
    optimizeLevel: 3,
    importMemory: true,
    zeroFilledMemory: true,
    trapMode: "clamp",
  }),
];
const failing = [
  job("syntax.ts", DEBUG, "export function (@"),
  job("types.ts", DEBUG, "export function f(): i32 { return new Map<string, Nope>(); }"),
  { ...job("basic/add.ts", DEBUG), keep: ["nope"] },
  job("basic/add.ts", { enable: ["nope"] }),
];

/** Runs jobs one after another on one new thread. */
async function onOneThread(list) {
  const alive = setInterval(() => {}, 1000);
  let thread;
  await new Promise((resolve) => (thread = new Thread(installed("assemblyscript"), resolve)));
  const outcomes = new Map();
  for (const next of list) {
    expect(thread.state).toBe("idle");
    const { diagnostics, output } = await thread.run({
      job: next,
      label: next.entry,
      root,
      world,
      timeout: 60_000,
      onStage() {},
    });
    const comparable = JSON.stringify([
      diagnostics,
      output && { ...output, binary: Buffer.from(output.binary).toString("base64") },
    ]);
    outcomes.set(next, [...(outcomes.get(next) ?? []), comparable]);
    expect(Boolean(output?.sourceMap)).toBe(!failing.includes(next));
  }
  await thread.worker.terminate();
  clearInterval(alive);
  return outcomes;
}

test("a reused thread gives what a fresh one gives, in any order and after failures", async () => {
  const all = [...jobs, ...failing];
  const order = fc
    .sample(fc.shuffledSubarray(all, { minLength: all.length }), { seed: 20260101, numRuns: 3 })
    .flat();
  const reused = await onOneThread(order);
  for (const next of jobs) {
    const [fresh] = (await onOneThread([next])).get(next);
    expect([next.entry, reused.get(next).map((outcome) => outcome === fresh)]).toEqual([
      next.entry,
      [true, true, true],
    ]);
  }
});
