const { exportsWritingSameGlobals } = require("../../dist/binary/call-graph");
const { readSections } = require("../../dist/binary/sections");
const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { build } = require("../support/build");
const { installed, project } = require("../support/project");
const { instantiate, load } = require("../support/run");

const SOURCE = `
let last: Box | null = null;
@external("app", "visit") declare function visit(): void;
function churn(): void { for (let i = 0; i < 4; i++) last = new Box(-1); }
function twice(box: Box): i32 { const same = box; return same.n + box.n; }
let hook: () => void = () => churn();

export class Box {
  inner: Box | null = null;
  constructor(public n: i32) {}
  plus(n: i32): i32 { return twice(this) + n; }
  checked(): i32 { return this.inner!.n; }
  depth(n: i32): i32 { return n ? this.depth(n - 1) + this.n : 0; }
  // Each of these has the only reference to an object while the collector runs.
  allocates(): i32 { const inner = this.take(); churn(); return inner.n; }
  collects(): i32 { const inner = this.take(); __collect(); return inner.isLive() ? inner.n : -1; }
  callsHost(): i32 { const inner = this.take(); visit(); return inner.n + this.n; }
  callsValue(): i32 { const inner = this.take(); hook(); return inner.n; }
  private take(): Box { const inner = this.inner!; this.inner = null; return inner; }
  private isLive(): bool { return !(load<usize>(changetype<usize>(this) - 20) & 1); }
}
export function nest(): Box { const box = new Box(1); box.inner = new Box(7); return box; }
export function chosen(): i32 { return select<Box>(new Box(7), new Box(8), (churn(), nest().n)).n; }
export function stir(): void { churn(); }`;

describe.each([
  ["assemblyscript", "development", "a whole cycle"],
  ["assemblyscript", "production", "our collector"],
  ["assemblyscript-0.27", "production", "a whole cycle"],
])("with %s in %s, and %s", (compiler, mode, collector) => {
  let result, wasm, box;
  beforeAll(async () => {
    const packages = { assemblyscript: installed(compiler) };
    const options = { limit: 0, use: COLLECTORS[collector], noAssert: false };
    result = await build(
      project({ "index.ts": overwritingFor(options.use) + SOURCE }, { packages }),
      { mode, options },
    );
    const visit = () => {
      box[Symbol.dispose]();
      wasm.stir();
    };
    wasm = await load(result).default({ app: { visit } });
  });

  test("an operand of select lives while the next ones are evaluated", () => {
    expect(wasm.chosen()).toBe(7);
  });

  test("a method that cannot reach the collector makes no frame", () => {
    const [, binary] = Object.entries(result.assets).find(([name]) => name.endsWith(".wasm"));
    const framed = exportsWritingSameGlobals(binary, "__asc_unwind");
    expect(["plus", "checked", "depth"].map((name) => framed.includes(`Box#${name}`))).toEqual([
      false,
      false,
      // A development build keeps a frame in a recursion.
      mode === "development",
    ]);
    expect(framed.filter((name) => /#[gs]et:/.test(name))).toEqual([]);
    expect([wasm.nest().plus(3), wasm.nest().checked()]).toEqual([5, 7]);
    expect(() => new wasm.Box(1).checked()).toThrow("Unexpected 'null'");
  });

  test.each([
    ["allocates", 7],
    ["collects", 7],
    ["callsHost", 8],
    ["callsValue", 7],
  ])("%s keeps what it holds", (method, answer) => {
    box = wasm.nest();
    expect(box[method]()).toBe(answer);
  });
});

const binaryOf = ({ assets, binaries }) => assets[binaries[0]];
const inProduction = (files, options, settings) =>
  build(project(files, settings), { mode: "production", options: { limit: 0, ...options } });
const functionsOf = (result) =>
  String(Buffer.from(readSections(binaryOf(result)).find(({ name }) => name === "name").body));

const INDEXING = `class Grid { cells: i32[] = [1, 2, 3]; }
const grid = new Grid();
export function read(i: i32): i32 { return grid.cells[i] + grid.cells[0] + "abc".charCodeAt(i); }
export function twice(i: i32): i32 { return read(i) + grid.cells[i + 1]; }
export function write(i: i32): i32 { grid.cells[i] = 1; grid.cells[0] = 1; return grid.cells.length; }
export function endless(): i32 { return descend(grid); }
function descend(from: Grid): i32 { return descend(from) + from.cells.length; }
export const level = ASC_SHRINK_LEVEL;`;

describe.each(["assemblyscript", "assemblyscript-0.27"])("element access with %s", (compiler) => {
  let ours, plain;
  beforeAll(async () => {
    const settings = { packages: { assemblyscript: installed(compiler) } };
    [ours, plain] = await Promise.all(
      [true, false].map((extraOptimizations) =>
        inProduction({ "index.ts": INDEXING }, { debug: true, extraOptimizations }, settings),
      ),
    );
  });

  test("is inlined and makes no frame, unless extraOptimizations is off", () => {
    const isFramed = (result) =>
      exportsWritingSameGlobals(binaryOf(result), "__asc_unwind").includes("twice");
    expect([isFramed(ours), isFramed(plain)]).toEqual([false, true]);
    expect(functionsOf(ours)).not.toContain("#__get");
    expect(functionsOf(plain)).toContain("#__get");
  });

  test("keeps every answer, check and message", async () => {
    const outcomes = async (result) => {
      const { read, twice, write, endless, level } = await load(result).default();
      const calls = [-1, 1, 2, 3].flatMap((i) => [read, twice].map((call) => () => call(i)));
      return [...calls, () => write(-1), () => write(9), endless, () => level.value].map((call) => {
        try {
          return call();
        } catch (error) {
          return error.message;
        }
      });
    };
    const expected = await outcomes(plain);
    expect(await outcomes(ours)).toEqual(expected);
    expect([expected[0], expected[2], ...expected.slice(-3)]).toEqual([
      expect.stringMatching(/^Index out of range at ~lib\/array\.ts:\d+/),
      101,
      10,
      expect.stringMatching(/^Stack overflow/),
      1,
    ]);
  });
});

test("raw gets none of it, and shrinkLevel 2 gives the smallest binary", async () => {
  const files = { "index.ts": INDEXING };
  const raw = (extraOptimizations) =>
    build(project(files), {
      mode: "production",
      options: { raw: true, extraOptimizations },
      rule: { type: "asset/resource", generator: { filename: "x.wasm" } },
    });
  expect(binaryOf(await raw(true))).toEqual(binaryOf(await raw(false)));
  const sizes = await Promise.all(
    [{ shrinkLevel: 2 }, { shrinkLevel: 2, extraOptimizations: false }, { shrinkLevel: 1 }, {}].map(
      async (options) => binaryOf(await inProduction(files, options)).length,
    ),
  );
  expect(Math.min(...sizes.slice(1))).toBeGreaterThan(sizes[0]);
});

test("the standard library is that of asc -O3, unless shrinkLevel is set", async () => {
  const files = {
    "index.ts": `export function join(all: string[]): string {
  return all.join() + StaticArray.fromArray(all).join("-");
}`,
  };
  const usesFastJoin = async (more, options) => {
    const result = await inProduction({ ...files, ...more }, { debug: true, ...options });
    expect((await load(result).default()).join(["a", "b"])).toBe("a,ba-b");
    return /joinStringArray/.test(functionsOf(result));
  };
  expect(await usesFastJoin()).toBe(true);
  expect(await usesFastJoin({ "asconfig.json": { options: { shrinkLevel: 1 } } })).toBe(false);
});

test("a small recursive function is not inlined again and again", async () => {
  const source = `class Tree { left: Tree | null; right: Tree | null; }
function size(tree: Tree | null): i32 { return tree ? 1 + size(tree.left) + size(tree.right) : 0; }
export function run(): i32 { return size({ left: { left: null, right: null }, right: null }); }`;
  const result = await inProduction({ "index.ts": source });
  expect((await load(result).default()).run()).toBe(2);
  expect(binaryOf(result).length).toBeLessThan(5000);
});

test.each(["marksweep", "incremental"])(
  "with %s, a new object is cleared, and its neighbours are not",
  async (runtime) => {
    const source = `export function dirty(): i32 {
  let wrong = 0;
  for (let size = 0; size < 130; size++) {
    const all = [new Uint8Array(size).fill(255), new Uint8Array(size).fill(255), new Uint8Array(size).fill(255)];
    all[1] = all[0];
    __collect();
    const fresh = new Uint8Array(size);
    for (let i = 0; i < size; i++) if (fresh[i] != 0 || all[0][i] != 255 || all[2][i] != 255) wrong++;
  }
  return wrong;
}`;
    expect(
      (await load(await inProduction({ "index.ts": source }, { runtime })).default()).dirty(),
    ).toBe(0);
  },
);

describe("what only JavaScript or a transform does", () => {
  const ITEM = `let last: Item | null = null;
class Item { constructor(public n: i32) {} }
export function churn(): void { for (let i = 0; i < 4; i++) last = new Item(-1); }`;
  /** Runs the binary without our bindings, as a user of @assemblyscript/loader does. */
  const runBare = async (source, options, imports, files) => {
    const use = [...COLLECTORS["our collector"], ...(options.use ?? [])];
    const all = { "index.ts": `${ITEM}\n${source}`, ...files };
    const binary = binaryOf(await inProduction(all, { ...options, use }));
    const { exports } = new WebAssembly.Instance(new WebAssembly.Module(binary), {
      env: { abort() {} },
      index: imports,
    });
    exports.__asc_start?.();
    return exports;
  };

  test("a host function can keep the pointer that it was given", async () => {
    let pointer;
    const wasm = await runBare(
      `declare function remember(item: Item): void;
declare function recall(): i32;
export function run(): i32 {
  let item = new Item(7);
  remember(item);
  item = new Item(0);
  churn();
  return recall() + item.n;
}`,
      {},
      {
        remember: (given) => (pointer = given),
        recall: () => new DataView(wasm.memory.buffer).getInt32(pointer, true),
      },
    );
    expect(wasm.run()).toBe(7);
  });

  test("a function in an exported table keeps its own operand, and may be replaced", async () => {
    const wasm = await runBare(
      `function later(item: Item): i32 { churn(); return item.n; }
const entry = (item: Item): i32 => later(item);
const idle = (): void => {};
export function indexes(which: i32): u32 { return which ? idle.index : entry.index; }
export function make(): Item { return new Item(7); }
export function viaTable(): i32 { const item = make(); idle(); return item.n; }`,
      { exportTable: true },
    );
    expect(wasm.table.get(wasm.indexes(0))(wasm.make())).toBe(7);
    wasm.table.set(wasm.indexes(1), wasm.churn);
    expect(wasm.viaTable()).toBe(7);
  });

  test("the module's own abort keeps its message", async () => {
    const wasm = await runBare(
      `@lazy let collectsFirst = false;
@lazy export let seen = 0;
function measure(text: string): i32 { churn(); return text.charCodeAt(0); }
export function report(message: string | null, file: string | null, line: u32, column: u32): void {
  if (collectsFirst) churn();
  if (message !== null) seen = measure(message);
}
export function fail(n: i32): void { throw new Error(n.toString()); }
export function failWithLocal(n: i32): void { collectsFirst = true; const text = n.toString(); throw new Error(text); }`,
      { use: ["abort=index/report"] },
    );
    for (const fail of [wasm.fail, wasm.failWithLocal]) {
      expect(() => fail(7000)).toThrow("unreachable");
      expect(wasm.seen.value).toBe(55);
    }
  });

  test("a transform can make a function collect after code is generated", async () => {
    const transform = `export default { afterCompile(module) {
  module.removeFunction("index/hook");
  module.addFunction("index/hook", 0, 0, [], module.call("index/churn", [], 0));
} };`;
    const wasm = await runBare(
      `function hook(): void {}
export function run(): i32 { const item = new Item(7); hook(); return item.n; }`,
      { transform: "./hook.mjs" },
      {},
      { "hook.mjs": transform },
    );
    expect(wasm.run()).toBe(7);
  });
});

test.each([
  { lowMemoryLimit: 4096 },
  { maximumMemory: 1, memoryBase: 61440 },
  { initialMemory: 1, memoryBase: 61440 },
])("the tables of the faster Math.pow do not break the limit %j", async (options) => {
  const folder = project({
    "index.ts": "export function power(x: f64, y: f64): f64 { return Math.pow(x, y); }",
  });
  const { power } = await instantiate(folder, {
    mode: "production",
    options: { ...options, runtime: "stub" },
  });
  expect(power(2, 0.5)).toBeCloseTo(Math.SQRT2, 14);
});
