const { AsyncLocalStorage } = require("node:async_hooks");
const fs = require("node:fs");
const path = require("node:path");
const fc = require("fast-check");
const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { build, buildError } = require("../support/build");
const { BUILDS } = require("../support/builds");
const { checkout, installed, project, writeFiles } = require("../support/project");
const { instantiate, load } = require("../support/run");

const SOURCE = fs.readFileSync(path.join(checkout, "fixtures/waiting/assembly/index.ts"), "utf8");
const folder = project({ "index.ts": SOURCE });
const tick = () => new Promise((resolve) => setImmediate(resolve));
const later = (value) => tick().then(() => value);
const HOST = {
  load: (url) => later(`(${url})`),
  pause: tick,
  locate: (id) => later(id === 1n ? null : { name: `place ${id}`, tags: ["a", "b"] }),
  count: () => later(2n ** 40n),
};

describe.each([
  ...BUILDS.filter(([name]) => name !== "shared memory"),
  [
    "production without our optimizations",
    { mode: "production", options: { extraOptimizations: false } },
  ],
  [
    "sync, with a shared table",
    { options: { sync: true, exportTable: true, noExportMemory: true } },
  ],
  [
    "the oldest asc",
    { mode: "production", packages: { assemblyscript: installed("assemblyscript-0.27") } },
  ],
])("in %s", (_, { hidden, packages, ...settings }) => {
  let create;
  beforeAll(async () => {
    const module = load(await build(project({ "index.ts": SOURCE }, { packages }), settings), {
      hidden,
    });
    create = (host) => module.default({ app: { ...HOST, ...host } });
  });

  test("values cross both ways, also through methods and virtual and indirect calls", async () => {
    const wasm = await create();
    const [reader, loud] = [new wasm.Reader(), new wasm.LoudReader()];
    expect(
      await Promise.all([
        wasm.wordsAt("a b c"),
        wasm.framed("u"),
        wasm.framed("u", 3),
        wasm.describe(0n, 1),
        wasm.describe(2n ** 50n, 0.5),
        wasm.indirectly(),
        reader.read("a"),
        reader.read("b"),
        loud.read("c"),
        wasm.Reader.once("d"),
      ]),
    ).toEqual([
      3,
      "u<(u0)>u",
      "u<(u0)(u1)(u2)>u",
      new Map(),
      new Map([[`place ${2n ** 50n + 1n}a,b`, 2 ** 39]]),
      "local+(remote)",
      "(a)",
      "(a),(b)",
      "(C)",
      "(d)",
    ]);
    expect(Object.keys(wasm).filter((name) => /asyncify|wind/i.test(name))).toEqual([]);
  });

  test("a call can wait deep in a recursion", async () => {
    const wasm = await create();
    const reader = new wasm.Reader();
    await reader.read("before");
    // The fallback runs on JavaScript's stack, where frames are larger.
    const depth = hidden ? 1000 : 5000;
    expect(await wasm.deep(depth)).toBe(2n ** 40n + BigInt(depth));
    expect(await reader.read("after")).toBe("(before),(after)");
  });

  test("calls take turns, with their arguments as they were", async () => {
    const order = [];
    const wasm = await create({
      pause: () => (order.push("start"), tick().then(() => order.push("end"))),
    });
    const [first, second] = [Int32Array.of(1, 2), [3]];
    const calls = [wasm.double(first), wasm.double(second)];
    second[0] = 100;
    const reader = new wasm.Reader();
    const read = reader.read("kept");
    reader[Symbol.dispose]();
    wasm.churn(2000);
    expect([order, [...first]]).toEqual([["start"], [1, 2]]);
    await Promise.all(calls);
    expect([order, [...first], second, await read]).toEqual([
      ["start", "end", "start", "end"],
      [2, 4],
      [6],
      "(kept)",
    ]);
  });

  test("other calls may collect, grow the memory and fail during a wait", async () => {
    const wasm = await create();
    const result = wasm.framed("u", 3);
    for (let round = 0; round < 3; round++) {
      expect(() => wasm.fail("x")).toThrow("x,x");
      wasm.churn(2000);
      wasm.grow();
      await tick();
    }
    expect(await result).toBe("u<(u0)(u1)(u2)>u");
  });

  test("a failure rejects that call alone, and leaves nothing on the stack", async () => {
    const error = new Error("mine");
    const answers = {
      rejects: () => Promise.reject(error),
      rejects0: () => Promise.reject(error),
      wrong: () => later(1),
      same: later,
    };
    const wasm = await create({ load: (url) => (answers[url] ?? HOST.load)(url) });
    const outcomes = await Promise.allSettled([
      wasm.wordsAt("rejects"),
      wasm.wordsAt("wrong"),
      wasm.wordsAt(1),
      wasm.failsAfter("same"),
      wasm.wordsAt("a b"),
    ]);
    expect(outcomes[0].reason).toBe(error);
    expect(outcomes.slice(1).map(({ value, reason }) => value ?? reason.message)).toEqual([
      "app.load(): the result must be a string, got number",
      "wordsAt(): parameter url must be a string, got number",
      expect.stringMatching(/by zero|abort/),
      2,
    ]);
    const reasons = new Set();
    for (let round = 0; round < 5000; round++)
      await wasm.framed("rejects", 1).catch((reason) => reasons.add(reason));
    expect([...reasons]).toEqual([error]);
    expect(await wasm.framed("u")).toBe("u<(u0)>u");
  });

  test("a plain value does not wait, and a promise fails where the module cannot", async () => {
    const plain = await create({ load: (url) => `${url}!` });
    expect([plain.unmarked("a"), await plain.wordsAt("a b")]).toEqual(["a!", 2]);

    const wasm = await create();
    const waiting = wasm.framed("u");
    expect(() => wasm.unmarked("a")).toThrow(
      /^app\.load\(\) has returned a promise.* in unmarked\(\)\..*@js\.promise/,
    );
    await expect(wasm.withCallback((read) => read("a"))).rejects.toThrow(
      /app\.load\(\).*@js\.promise/,
    );
    expect(await waiting).toBe("u<(u0)>u");
  });

  test("a call from inside a plain call keeps its objects", async () => {
    const wasm = await create();
    let inner;
    expect(wasm.through((text) => void (inner = wasm.framed(text)))).toBe("abc");
    wasm.churn(2000);
    expect(await inner).toBe("ab<(ab0)>ab");
    wasm.frameless(() => void (inner = wasm.framed("c")));
    wasm.churn(2000);
    expect(await inner).toBe("c<(c0)>c");
  });

  test("a host function that waits for another call gets an error", async () => {
    const inner = () => wasm.Reader.once("a");
    const hosts = {
      awaits: async () => `${await inner()}`,
      awaitsThroughHelper: async () => `${await hosts.awaits()}`,
      returns: inner,
      returnsFromAsync: async () => inner(),
      chains: () => inner().then(String).finally(tick),
      combines: async () => (await Promise.all([later("x"), inner()])).join(),
    };
    const wasm = await create({ load: (url) => (hosts[url] ?? HOST.load)(url) });
    for (const url of Object.keys(hosts))
      await expect(wasm.wordsAt(url)).rejects.toThrow(/^app\.load\(\) waits for .*take turns/);
    expect(await wasm.wordsAt("a b")).toBe(2);
  });

  test("a host function may start another call, with or without a handler", async () => {
    let started;
    const inner = () => wasm.wordsAt("a b");
    const hosts = {
      starts: () => ((started = inner()), later("one")),
      catches: () => ((started = inner().catch(String)), later("one")),
      chains: () => ((started = inner().then(Number, String).finally(tick)), later("one")),
      returnsAtOnce: async () => ((started = (async () => await inner())()), "one"),
    };
    const wasm = await create({ load: (url) => (hosts[url] ?? HOST.load)(url) });
    for (const url of Object.keys(hosts)) {
      expect(await Promise.all([wasm.wordsAt(url), started])).toEqual([1, 2]);
      expect(await Promise.all([wasm.wordsAt(url), started.then(Number)])).toEqual([1, 2]);
    }
  });
});

describe.each(["development", "production"])("in %s", (mode) => {
  test.each([...Object.keys(COLLECTORS), "minimal"])(
    "calls that overlap at random: %s",
    async (collector) => {
      const files = {
        "index.ts": `import "./collector";\n${SOURCE}`,
        "collector.ts": overwritingFor(COLLECTORS[collector] ?? []),
      };
      const options = COLLECTORS[collector]
        ? { use: COLLECTORS[collector] }
        : { runtime: collector };
      const { default: create } = load(await build(project(files), { mode, options }));
      const actions = [
        "framed",
        "indirectly",
        "rejected",
        "nested",
        "answer",
        "answer",
        "churn",
        "fail",
        "grow",
      ];
      const property = fc.asyncProperty(
        fc.array(fc.constantFrom(...actions), { minLength: 20, maxLength: 40 }),
        async (steps) => {
          const [answers, results, expected] = [[], [], []];
          const host = (url) =>
            new Promise((resolve, reject) =>
              answers.push(() => (url === "no0" ? reject("refused") : resolve(`(${url})`))),
            );
          const wasm = await create({ app: { ...HOST, load: host } });
          const add = (call, value) => (results.push(call.catch(String)), expected.push(value));
          for (const [index, step] of steps.entries()) {
            if (step === "framed")
              add(wasm.framed(`${index}:`, 2), `${index}:<(${index}:0)(${index}:1)>${index}:`);
            else if (step === "indirectly") add(wasm.indirectly(), "local+(remote)");
            else if (step === "rejected") add(wasm.framed("no"), "refused");
            else if (step === "nested")
              wasm.through((text) => add(wasm.framed(text), "ab<(ab0)>ab"));
            else if (step === "answer") await (answers.shift()?.(), tick());
            else if (step === "fail") expect(() => wasm.fail("x")).toThrow("x,x");
            else wasm[step](3);
          }
          for (await tick(); answers.length > 0; await tick()) answers.shift()();
          expect(await Promise.all(results)).toEqual(expected);
        },
      );
      await fc.assert(property, { seed: 25, numRuns: 25, endOnFailure: true });
    },
  );
});

test("with the minimal runtime, a collection during a wait takes place after the call", async () => {
  const source = `@js.promise @external("app", "pause") declare function pause(): void;
    export let freed = 0;
    @global function __finalize(object: usize): void { freed++; }
    @js.promise export function run(): void { new ArrayBuffer(8); pause(); }
    export function collect(): void { __collect(); }`;
  const wasm = await instantiate(
    project({ "index.ts": source }),
    { options: { runtime: "minimal" } },
    { app: HOST },
  );
  const running = wasm.run();
  wasm.collect();
  expect(wasm.freed.value).toBe(0);
  await running;
  expect(wasm.freed.value).toBe(1);
});

test("a module that uses all of its memory itself keeps every byte", async () => {
  const source = `@js.promise @external("app", "pause") declare function pause(): void;
    function dive(depth: i32): i32 { if (depth) return dive(depth - 1) + load<u8>(depth); pause(); return 0; }
    @js.promise export function run(depth: i32): i32 { return dive(depth); }`;
  const { run, memory } = await instantiate(project({ "index.ts": source }), {}, { app: HOST });
  new Uint8Array(memory.buffer).fill(1);
  const running = run(500);
  expect(new Set(new Uint8Array(memory.buffer))).toEqual(new Set([1]));
  new Uint8Array(memory.buffer).fill(2);
  expect([await running, new Set(new Uint8Array(memory.buffer))]).toEqual([1000, new Set([2])]);
  // These frames need more than the one page that the memory has.
  expect([await run(7000), memory.buffer.byteLength > 0x10000]).toEqual([14000, true]);
});

test("an error after a wait has the user's place, and top-level code cannot wait", async () => {
  const wasm = await instantiate(folder, {}, { app: { ...HOST, load: later } });
  const line = SOURCE.split("\n").findIndex((text) => text.includes("return 1 / (")) + 1;
  expect((await wasm.failsAfter("a").catch(({ stack }) => stack)).split("\n")[1]).toBe(
    `    at failsAfter (index.ts:${line}:10)`,
  );
  await expect(
    instantiate(project({ "index.ts": `${SOURCE}\npause();` }), {}, { app: HOST }),
  ).rejects.toThrow(/^app\.pause\(\) .* in its top-level code\..*@js\.promise/);
});

test("in development, a call that stays queued gets a warning", async () => {
  const result = await build(folder);
  jest.useFakeTimers();
  const warn = jest.spyOn(console, "warn").mockImplementation(() => {});
  const warningsOf = async (host) => {
    warn.mockClear();
    const answer = (url) => (url === "outer" ? host(() => wasm.Reader.once("inner")) : url);
    const wasm = await load(result).default({ app: { ...HOST, load: answer } });
    wasm.wordsAt("outer");
    await jest.runAllTimersAsync();
    return warn.mock.calls.flat();
  };
  const callsLate = async (inner) => (await null, inner());
  const awaitsLate = async (inner) => {
    const started = inner();
    await null;
    return started;
  };
  const onlyStarts = async (inner) => (inner(), "text");
  try {
    const warning = expect.stringMatching(/once\(\) has been queued .* app\.load\(\)/);
    expect(await warningsOf(callsLate)).toEqual([warning]);
    expect(await warningsOf(awaitsLate)).toEqual([warning]);
    expect(await warningsOf(onlyStarts)).toEqual([]);
  } finally {
    jest.useRealTimers();
    warn.mockRestore();
  }
});

test("only the functions between a marked export and a marked import change", async () => {
  const source = (mark) => `${mark} @external("app", "next") declare function next(): i32;
    function outside(count: i32): i32 { let sum = 0; while (count--) sum += next(); return sum; }
    export function plain(): i32 { return outside(3); }
    ${mark} export function marked(): i32 { return next() + 1; }`;
  const { readBodies } = require("../../dist/binary/code");
  const sizes = [];
  for (const mark of ["", "@js.promise"]) {
    const { assets, binaries } = await build(project({ "index.ts": source(mark) }), {
      options: { limit: 0 },
    });
    sizes.push(
      readBodies(assets[binaries[0]])
        .slice(0, 3)
        .map(({ length }) => length),
    );
  }
  expect(sizes[1].slice(0, 2)).toEqual(sizes[0].slice(0, 2));
  expect(sizes[1][2]).toBeGreaterThan(sizes[0][2]);
});

test("the declaration has promises", async () => {
  const typed = project({ "index.ts": SOURCE });
  await build(typed, { options: { declaration: true } });
  const text = fs.readFileSync(path.join(typed, "index.wasm.d.ts"), "utf8");
  expect(text).toMatch(/wordsAt\(url: string\): Promise<number>;/);
  expect(text).toMatch(/load: \(url: string\) => string \| PromiseLike<string>;/);
  expect(text.match(/\bread\(url: string\): Promise<string>;/g)).toHaveLength(2);
});

describe("is refused", () => {
  const refused = project();
  const errorOf = (source, options) => {
    writeFiles(refused, { "index.ts": source });
    return buildError(refused, { options });
  };

  test.each([
    "@js.promise function inner(): void {} export function outer(): void { inner(); }",
    "@js.promise export const value = 1;",
    "@js.promise export class Thing {}",
    "export class Thing { @js.promise constructor() {} }",
    "export class Thing { @js.promise get size(): i32 { return 1; } }",
    "export class Thing { @js.promise private hidden(): void {} }",
    "export class Thing { @js.promise field: i32; }",
    "class Hidden { @js.promise run(): void {} } export function outer(): void { new Hidden().run(); }",
    "export function run(@js.promise value: i32): void {}",
    "export class Base { run(): void {} } export class Sub extends Base { @js.promise run(): void {} }",
  ])("at the decorator in: %s", async (source) => {
    expect(await errorOf(source)).toMatch(
      new RegExp(`index\\.ts:1:${source.indexOf("@") + 1} - .*@js\\.promise`),
    );
  });

  const WAITS =
    '@js.promise @external("app", "get") declare function get(): TYPE; @js.promise export function run(): TYPE { return get(); }';
  test.each([
    [/"raw"/, "i32", { raw: true }],
    [/Asyncify itself/, "i32", { runPasses: ["asyncify"] }],
    [/"sharedMemory"/, "i32", BUILDS.find(([name]) => name === "shared memory")[1].options],
    [
      /index\/run has a value of a type such as externref/,
      "externref",
      { enable: ["reference-types"] },
    ],
  ])("with the reason %s", async (reason, type, options) => {
    expect(await errorOf(WAITS.replaceAll("TYPE", type), options)).toMatch(reason);
  });
});

test("a project that runs Asyncify itself keeps its exports", async () => {
  const source = `@external("app", "sleep") declare function sleep(): void;
    export const data = memory.data(1024, 8);
    export function run(value: i32): i32 { sleep(); return value + 1; }`;
  const sleep = () =>
    wasm.asyncify_get_state() ? wasm.asyncify_stop_rewind() : wasm.asyncify_start_unwind(data);
  const wasm = await instantiate(
    project({ "index.ts": source }),
    { options: { runPasses: ["asyncify"] } },
    { app: { sleep } },
  );
  const data = wasm.data.value;
  new Int32Array(wasm.memory.buffer, data).set([data + 8, data + 1024]);
  wasm.run(41);
  wasm.asyncify_stop_unwind();
  wasm.asyncify_start_rewind(data);
  expect(wasm.run(0)).toBe(42);
});

test("a queued call runs in its own caller's AsyncLocalStorage, and a module's name may start with @", async () => {
  const folder = project({
    "index.ts": 'export * from "./@app/users";',
    "@app/users.ts": `@js.promise @external("@acme/api", "user") declare function user(): string;
@js.promise export function twice(): string { return user() + user(); }`,
  });
  const storage = new AsyncLocalStorage();
  const { twice } = await instantiate(
    folder,
    {},
    { "@acme/api": { user: async () => storage.getStore() } },
  );
  const calls = ["a", "b", "c"].map((name) => storage.run(name, twice));
  expect(await Promise.all(calls)).toEqual(["aa", "bb", "cc"]);
});
