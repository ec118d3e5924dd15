// The same pages in Chromium, Firefox and WebKit. pages.test.js has what needs Chromium's driver.
const fs = require("node:fs");
const path = require("node:path");
const { programOf } = require("../../programs/compose");
const { CROSSINGS } = require("../../programs/crossings");
const { assemble } = require("../../support/binaries");
const { build } = require("../../support/build");
const { ENGINES, runPage } = require("../../support/engines");
const { installed, project } = require("../../support/project");
const { node } = require("../../support/run");
const { ISOLATED, STRICT } = require("../../support/server");
const { FILES, PLACES, STACKS_OF } = require("../../support/stack-traces");

/** Builds once, and checks what the page reports in each engine. */
function inEachEngine(title, create, check, page) {
  let assets;
  test.each(ENGINES)(`%s: ${title}`, async (engine) =>
    check(await runPage(engine, await (assets ??= create()), page), engine),
  );
}

async function bundle(files, settings, how) {
  const web = { entry: "./main.js", target: "web", output: { library: undefined } };
  return (await build(project(files, how), { ...web, ...settings })).assets;
}

const GREETING = {
  "main.js": `import create from "./greet.ts";
    const worker = new Worker(new URL("./worker.js", import.meta.url));
    const fromWorker = new Promise((resolve) => (worker.onmessage = ({ data }) => resolve(data)));
    report(Promise.all([create().then(({ greet }) => greet("é".repeat(99))), fromWorker]));`,
  "worker.js": 'import { greet } from "./greet.ts?named"; postMessage(greet("worker"));',
};
const SHARED = { importMemory: true, sharedMemory: true, maximumMemory: 16, enable: "threads" };

for (const [title, mode, options, headers] of [
  ["inlined, in development", "development", { limit: true }, STRICT],
  ["inlined, in production", "production", { limit: true }, STRICT],
  ["emitted, in development", "development", { limit: 0 }, STRICT],
  ["emitted, in production", "production", { limit: 0 }, STRICT],
  ["with shared memory", "development", { limit: 0, ...SHARED }, ISOLATED],
]) {
  inEachEngine(
    `a page and a worker, ${title}`,
    () => bundle(GREETING, { mode, options }, { fixture: "basic" }),
    (answers) => expect(answers).toEqual([`Hello, ${"é".repeat(99)}!`, "Hello, worker!"]),
    { headers },
  );
}

for (const [title, settings] of [
  ["asc's collector", { collector: "a whole cycle" }],
  ["our collector", {}],
]) {
  const programs = Object.keys(CROSSINGS).map((name) => programOf(name, settings));
  const files = programs.flatMap(({ files: own }, index) =>
    Object.entries(own).map(([name, text]) => [`${index}/${name}`, text]),
  );
  const { options } = programs[0];
  const use = settings.collector ? options.use : ["ASC_GC_STRESS=1"].concat(options.use ?? []);
  inEachEngine(
    `functions, buffers and looser values, while ${title} runs at each allocation`,
    () =>
      bundle(
        {
          ...Object.fromEntries(files),
          "checks.js": fs.readFileSync(require.resolve("../../programs/checks.mjs")),
          "main.js": `${programs.map((_, index) => `import run${index} from "./${index}/app.js";`).join("")}
            report(Promise.all([${programs.map((_, index) => `run${index}()`)}]).then((all) => all.length));`,
        },
        { options: { ...options, use, declaration: false } },
      ),
    (count) => expect(count).toBe(programs.length),
    { headers: STRICT },
  );
}

const WAITING = `import create from "./assembly/index.ts";
  const load = async (url) => {
    const response = await fetch(url);
    if (!response.ok) throw new Error("status " + response.status);
    return response.text();
  };
  report(create({ app: { load, pause() {}, locate() {}, count() {} } }).then(({ wordsAt, failsAfter }) => {
    const calls = [wordsAt("/a.txt"), wordsAt("/missing"), wordsAt("/b.txt"), failsAfter("b.txt")];
    return Promise.all(calls.map((call) => call.catch(({ message, stack }) => message + "\\n" + stack)));
  }));`;

for (const mode of ["development", "production"]) {
  inEachEngine(
    `a module waits for a real fetch, in ${mode}`,
    async () => ({
      ...(await bundle({ "main.js": WAITING }, { mode }, { fixture: "waiting" })),
      "a.txt": "one two three",
      "b.txt": "b.txt",
    }),
    (outcomes, engine) => {
      const place = `[^]*failsAfter( \\(|@)assembly/index.ts${engine === "WebKit" ? "" : ":\\d+:10"}`;
      const trap = new RegExp(`by zero${mode === "development" ? place : ""}`);
      expect(outcomes).toEqual([
        3,
        expect.stringMatching(/^status 404/),
        1,
        expect.stringMatching(trap),
      ]);
    },
  );
}

const DISPOSING = {
  "index.ts": `export class Box { constructor(public size: i32) {} dispose(): i32 { return 7; } }
class Hidden { private size: i32; }
export function hidden(): Hidden { return new Hidden(); }
export function take(given: Hidden, bytes: Uint8Array | null = null): void {}
export function doubler(): (n: i32) => i32 { return (n) => 2 * n; }
@js.view export const bytes = new Uint8Array(1);`,
  "main.js": `import { allocate, dispose } from "asc-loader/runtime";
    import create from "./index.ts";
    const errorOf = (use) => { try { use(); } catch ({ message }) { return message; } };
    const before = typeof Symbol.dispose;
    report(create().then((wasm) => [(each) => each[Symbol.dispose](), dispose].flatMap((free) => {
      const all = [new wasm.Box(1), wasm.hidden(), wasm.bytes.value, allocate(wasm, Uint8Array, 1), wasm.doubler()];
      all.forEach((each) => free(each));
      const uses = [() => all[0].dispose(), () => wasm.take(all[1]), () => all[2].view, () => all[3].view];
      return [...uses.map(errorOf), new wasm.Box(1).dispose(), before === typeof Symbol.dispose];
    })));`,
};

inEachEngine(
  "everything can be disposed of, with the symbol and without",
  () => bundle(DISPOSING),
  (outcomes) => {
    const once = [...Array(4).fill(expect.stringContaining("was disposed")), 7, true];
    expect(outcomes).toEqual([...once, ...once]);
  },
);

const STACKS = {
  ...FILES,
  "main.js": `import instantiate from "./assembly/index.ts"; import start from "./assembly/starts.ts";
    ${STACKS_OF}; report(stacksOf(instantiate, start));`,
};

function expectSourceFrames(stacks, engine) {
  const topOf = (call, count) =>
    stacks[call]
      .split("\n")
      .flatMap(
        (frame) =>
          /^(?: +at )?([\w.<>]+)(?:@| \()(\S*\.ts[\d:]*)?/.exec(frame)?.slice(1).join(" ").trim() ??
          [],
      )
      .slice(0, count);
  const frame = (name, label = name) => `${name} ${PLACES[label]}`;
  expect(topOf("positive(0)", 2)).toEqual([frame("positive"), "caller"]);
  expect(topOf("throwsVariable()", 2)).toEqual([frame("throwsVariable"), "caller"]);
  // WebKit's frames have no offsets, so a function gets a line only if it has no other.
  const line = (name, label) =>
    expect.stringMatching(
      new RegExp(`^${frame(name, label).replace(engine === "WebKit" ? /\d+$/ : /$/, "")}`),
    );
  expect(topOf("across(0)", 3)).toEqual([line("share"), line("across"), "caller"]);
  expect(topOf("at([1], 5)", 2)).toEqual([line("at"), "caller"]);
  expect(topOf("chained()", 2)[1]).toBe(
    engine === "WebKit" ? "chained assembly/index.ts" : frame("chained"),
  );
}

inEachEngine(
  "a stack has the functions of the source, and their places where the engine or the check knows them",
  () => bundle(STACKS),
  expectSourceFrames,
);

inEachEngine(
  "a stack is the same if the binary's names arrive after its code has been compiled",
  async () => {
    const assets = await bundle(STACKS, { options: { limit: 0 } });
    for (const name of Object.keys(assets).filter((each) => each.endsWith(".wasm"))) {
      const names = assets[name].lastIndexOf("\x04name");
      assets[name] = [assets[name].subarray(0, names), assets[name].subarray(names)];
    }
    return assets;
  },
  expectSourceFrames,
);

// A binary without names. Every sixth function calls the next such one, and the last one traps.
// So some of its frames have the index of one of the user's functions.
const OTHER_DEPTH = 60;
const sixFrom = (first) => `(func (call ${first + 6})) ${"(func)".repeat(5)}`;
const OTHER = `(module (export "run" (func 0))
  ${Array.from({ length: OTHER_DEPTH }, (_, n) => sixFrom(6 * n)).join("")} (func unreachable))`;

inEachEngine(
  "the frames of another binary, which a host function calls, stay as they are",
  async () => {
    const { binary } = await assemble({ binary: OTHER });
    return bundle({
      ...FILES,
      "main.js": `import instantiate from "./assembly/index.ts";
        const other = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.of(${[...binary]})));
        report(instantiate({ app: { ask: () => other.exports.run() + 1 } })
          .then(({ asks }) => asks()).catch(({ stack }) => stack));`,
    });
  },
  (stack) => {
    expect(stack.match(/wasm-function/g)).toHaveLength(OTHER_DEPTH + 1);
    expect(stack.match(/\w+(?=(@| \()assembly\/index.ts:\d)/g)).toEqual(["asks"]);
  },
);

const LAZY = {
  "assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
  "one.js": 'import { half } from "./assembly/half.ts?named"; export default half(7);',
  "other.js": 'import { half } from "./assembly/half.ts?named"; export default half(9);',
  "main.js":
    'report(Promise.all([import("./one.js"), import("./other.js")]).then((all) => all.map((each) => each.default)));',
  "vite.config.mjs": `import asc from "asc-loader/vite";
    export default { plugins: [asc()], build: { rollupOptions: { input: "main.js", output: { entryFileNames: "main.js", chunkFileNames: "[name].js" } } } };`,
};

inEachEngine(
  "two chunks that load at once can import one module's named exports",
  async () => {
    const folder = project(LAZY);
    await node([installed("vite/bin/vite.js"), "build"], { cwd: folder });
    const names = fs.readdirSync(path.join(folder, "dist"));
    return Object.fromEntries(
      names.map((name) => [name, fs.readFileSync(path.join(folder, "dist", name))]),
    );
  },
  (answers) => expect(answers).toEqual([3, 4]),
  { scripts: '<script type="module" src="main.js"></script>' },
);
