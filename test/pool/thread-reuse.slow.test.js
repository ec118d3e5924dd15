const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { setTimeout: sleep } = require("node:timers/promises");
const fc = require("fast-check");
const { Thread } = require("../../dist/pool/thread");
const { splitEmbedded } = require("../../dist/compiler/binaryen/embedded");
const { checkout, installed, temporaryFolder, writeFiles } = require("../support/project");

const root = path.join(checkout, "fixtures");
const io = {
  digestScript: async () => null,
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
    extraOptimizations: true,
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
async function onOneThread(
  list,
  { installation = installed("assemblyscript"), prepare, io: given = io } = {},
) {
  const alive = setInterval(() => {}, 1000);
  let thread;
  await new Promise((resolve) => (thread = new Thread(installation, resolve)));
  await prepare?.(thread);
  const outcomes = new Map();
  for (const next of list) {
    expect(thread.state).toBe("idle");
    const { diagnostics, output } = await thread.run({
      job: next,
      label: next.entry,
      root,
      io: given,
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

describe("a spare thread gives what a fresh one gives, whenever the job interrupts it", () => {
  const TRANSFORMS = {
    "changes the tree of an import": `module.exports = { afterParse({ sources }) {
      sources.find(({ internalPath }) => internalPath === "basic/add").statements[0].body.statements[0].value.operator++;
    } };`,
    "patches the parser": `module.exports = class { constructor() {
      const prototype = Object.getPrototypeOf(this.program.parser), { parseReturn } = prototype;
      prototype.parseReturn = function (tokenizer) {
        const statement = parseReturn.call(this, tokenizer);
        if (tokenizer.source.internalPath === "basic/add") statement.value.operator++;
        return statement;
      };
    } };`,
  };
  const source = 'export * from "./add"; export * from "./greet";';
  const answers = new Map();
  const recording = Object.fromEntries(
    Object.entries(io).map(([name, ask]) => [
      name,
      async (...values) =>
        answers
          .set(JSON.stringify([name, ...values]), await ask(...values))
          .get(JSON.stringify([name, ...values])),
    ]),
  );

  test.each(Object.keys(TRANSFORMS))("with a transform that %s", async (name) => {
    const file = path.join(temporaryFolder(), "transform.cjs");
    fs.writeFileSync(file, TRANSFORMS[name]);
    const plain = job("basic/both.ts", DEBUG, source);
    const transformed = { ...plain, transforms: [{ name, file }] };
    const outcomeOf = async (next, prepare) =>
      (await onOneThread([next], { prepare, io: recording })).get(next);
    const fresh = await outcomeOf(transformed);
    expect(fresh).not.toEqual(await outcomeOf(plain));
    for (const delay of [0, 300, 700, 1100, 4000]) {
      const prepare = (thread) => (
        thread.warmUp({ job: transformed, root, answers }),
        sleep(delay)
      );
      expect([delay, await outcomeOf(transformed, prepare)]).toEqual([delay, fresh]);
    }
  });

  test("with no transform", async () => {
    const fresh = await onOneThread(jobs);
    const prepare = (thread) => (thread.warmUp({ job: jobs[0], root, answers }), sleep(1100));
    expect(await onOneThread(jobs, { prepare })).toEqual(fresh);
  });
});

describe("Binaryen's WebAssembly", () => {
  const original = path.join(installed("binaryen"), "index.js");
  const split = (literal) =>
    splitEmbedded(Buffer.from(`a=decode(\`\\0asm\\x01\\0\\0\\0${literal}\`);b`), "X");

  test("is cut out of the installed file", () => {
    const { source, bytes } = splitEmbedded(fs.readFileSync(original), "X");
    expect([source.length < 1e6, WebAssembly.validate(bytes)]).toEqual([true, true]);
  });

  test("is left alone in a literal that holds anything unexpected", () => {
    expect(split("").source).toBe("a=X;b");
    for (const literal of ["${x}", "\\u0000", "\\xZZ", "é", "`+`"])
      expect(split(literal)).toBeUndefined();
  });

  test("gives the same binaries from a file of another shape, which is imported as it is", async () => {
    const folder = temporaryFolder();
    const installation = path.join(folder, "node_modules/assemblyscript");
    fs.cpSync(installed("assemblyscript"), installation, { recursive: true });
    fs.symlinkSync(installed("long"), path.join(folder, "node_modules/long"), "junction");
    writeFiles(folder, {
      "node_modules/binaryen/package.json": { type: "module", main: "index.js" },
      "node_modules/binaryen/index.js": `export { default } from "${pathToFileURL(original)}";`,
    });
    const some = jobs.slice(-3);
    expect(await onOneThread(some, { installation })).toEqual(await onOneThread(some));
  });
});
