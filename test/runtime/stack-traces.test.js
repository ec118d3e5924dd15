const path = require("node:path");
const { build, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, load, node, save } = require("../support/run");
const { expectTrueStacks, FILES, PLACES, STACKS_OF } = require("../support/stack-traces");

const folder = project({
  ...FILES,
  "main.js": `import instantiate from "./assembly/index.ts";
    import start from "./assembly/starts.ts";
    ${STACKS_OF}
    stacksOf(instantiate, start).then((stacks) => console.log(JSON.stringify(stacks)));`,
});
const OLD_FORMATTER = require.resolve("source-map-support-0.5.13/register");
const entry = "./assembly/index.ts";
const imports = { app: { ask: () => 1 } };

function caught(call) {
  try {
    call();
  } catch (error) {
    return error;
  }
}

test.each([
  ["no devtool", { devtool: false }],
  ["eval", { devtool: "eval" }],
  ["source maps", { devtool: "source-map" }, "--enable-source-maps"],
  ["an inlined binary without names", { options: { limit: true, debug: false } }],
  ["the formatter of Jest 29, which shifts offsets", {}, "--require", OLD_FORMATTER],
  ["Rspack", { bundler: "Rspack", devtool: "eval" }],
])("stacks have the user's places: %s", async (_, settings, ...flags) => {
  const output = save(await build(folder, { entry: "./main.js", ...settings }));
  expectTrueStacks(JSON.parse(await node([...flags, path.join(output, "main.js")])));
});

test("with that formatter, a binary that is smaller than the shift has its places too", async () => {
  const tiny = project({
    "a.ts": "export function f(a: i32): i32 {\n  return 1 / a;\n}",
    "main.js":
      'import { f } from "./a.ts?named&sync"; try { f(0); } catch (error) { console.log(error.stack); }',
  });
  const output = save(await build(tiny, { entry: "./main.js", options: { runtime: "stub" } }));
  expect(await node(["--require", OLD_FORMATTER, path.join(output, "main.js")])).toContain(
    "at f (a.ts:2:10)",
  );
});

test("a frame has its function's name, and the message stays as it was", async () => {
  const exports = await instantiate(folder, { entry }, imports);
  expect(caught(exports.chained).stack.split("\n").slice(0, 3)).toEqual([
    expect.stringMatching(/^Error: Array is empty at ~lib\/array\.ts:\d+:\d+$/),
    `    at Stack.drop (${PLACES["Stack.drop"]})`,
    `    at chained (${PLACES.chained})`,
  ]);
  expect(caught(exports.sorted).stack).toContain(`at sorted.<anonymous> (${PLACES.comparator})`);
});

test("an optimized development build still has the failing line", async () => {
  const exports = await instantiate(folder, { entry, options: { optimizeLevel: 3 } }, imports);
  const lineOf = (label) => PLACES[label].replace(/\d+$/, "");
  expect(caught(() => exports.at([], 0)).stack.split("\n")[1]).toContain(lineOf("at"));
  expect(caught(() => exports.across(0)).stack.split("\n")[1]).toContain(lineOf("share"));
});

test("whatever a host function throws arrives as it is, and the limit of frames is put back", async () => {
  const { default: create } = load(await build(folder, { entry }));
  const limit = Error.stackTraceLimit;
  const earlier = new Error("quotes a frame:\n    at wasm://wasm/0:wasm-function[1]:0x1");
  const { stack } = earlier;
  for (const thrown of [earlier, Object.freeze(new Error("frozen")), "text", null, { stack: 1 }]) {
    const ask = () => {
      throw thrown;
    };
    expect(caught((await create({ app: { ask } })).asks)).toBe(thrown);
  }
  expect([earlier.stack, Error.stackTraceLimit]).toEqual([stack, limit]);
});

test("an export that cannot fail stays a WebAssembly function", async () => {
  const { add } = await instantiate(folder, { entry }, imports);
  const table = new WebAssembly.Table({ element: "anyfunc", initial: 1 });
  table.set(0, add);
  expect(table.get(0)(1, 2)).toBe(3);
});

test("an error in top-level code has its place with sync and with named exports", async () => {
  const sync = load(await build(folder, { entry: "./assembly/starts.ts?sync" }));
  expect(caught(sync.default).stack).toContain(PLACES.start);
  const named = load(await build(folder, { entry: "./assembly/starts.ts?named" }));
  expect((await named.catch((error) => error)).stack).toContain(PLACES.start);
});

test("a failure deep in top-level code has every frame", async () => {
  const source = "function dive(n: i32): void { assert(n); dive(n - 1); }\ndive(20);";
  const { stack } = await instantiate(project({ "index.ts": source })).catch((error) => error);
  expect(stack.match(/index\.ts:\d+:\d+\)?$/gm).slice(-2)).toEqual([
    "index.ts:1:42)",
    "index.ts:2:1)",
  ]);
});

test("a production bundle has nothing of this", async () => {
  const settings = { entry, mode: "production", optimization: { minimize: false } };
  expect(String((await build(folder, settings)).assets["main.js"])).not.toMatch(/stackTrace/i);
});

test.each(["source-map", "cheap-source-map"])(
  "in a %s, the glue has a name of its own",
  async (devtool) => {
    for (const mode of ["development", "production"]) {
      const { assets } = await build(folder, {
        entry,
        mode,
        devtool,
        optimization: { minimize: false },
      });
      const { sources, sourcesContent } = JSON.parse(assets["main.js.map"]);
      const glue = sourcesContent.findIndex((text) =>
        text.startsWith("// Generated by asc-loader"),
      );
      expect(sources[glue]).toMatch(/\/node_modules\/\.asc-loader\/assembly\/index\.glue\.js$/);
      expect(sources.filter((name) => name.endsWith("index.ts"))).toEqual([]);
    }
  },
);

describe("the message of a thrown error", () => {
  test.each(["development", "production"])("is the error's own, in %s", async (mode) => {
    const exports = await instantiate(folder, { entry, mode }, imports);
    expect(caught(() => exports.throwsOwn("x")).message).toBe(`bad key: x at ${PLACES.throwsOwn}`);
    expect(caught(exports.throwsVariable).message).toBe(
      `from a variable at ${PLACES.throwsVariable}`,
    );
  });

  test("is asc's for what is no error, has no message, or does not compile", async () => {
    const source = `class Quiet extends Error {}
class Broken extends Error { constructor(text: string) { super(missing(text)); } }
export function quiet(): void { throw new Quiet(); }
export function number(): void { throw 1; }
export function broken(): void { throw new Broken("given"); }`;
    const result = await tryBuild(project({ "index.ts": source }));
    expect([result.errors, result.warnings]).toEqual([
      [],
      [expect.stringMatching(/index\.ts:5:40 - .*The message of this error cannot be read/)],
    ]);
    const { quiet, number, broken } = await load(result).default();
    expect([quiet, number, broken].map((call) => caught(call).message)).toEqual([
      "Aborted at index.ts:3:33",
      "Aborted at index.ts:4:34",
      "given at index.ts:5:34",
    ]);
  });
});
