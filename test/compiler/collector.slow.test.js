const fc = require("fast-check");
const { build, buildError } = require("../support/build");
const { project } = require("../support/project");
const { execute, instantiate, load } = require("../support/run");

const MODEL = `class Node { links: StaticArray<Node | null> = new StaticArray<Node | null>(3); data: ArrayBuffer = new ArrayBuffer(0); }
const roots = new StaticArray<Node | null>(8);
const node = (address: usize): Node => changetype<Node>(address);
export function create(root: i32, size: i32, byte: u8): usize {
  const made = new Node();
  made.data = new ArrayBuffer(size);
  for (let i = 0; i < size; i++) if (load<u8>(changetype<usize>(made.data) + i)) throw new Error("not cleared");
  memory.fill(changetype<usize>(made.data), byte, size);
  return changetype<usize>((roots[root] = made));
}
export function setRoot(root: i32, to: usize): void { roots[root] = changetype<Node | null>(to); }
export function link(from: usize, slot: i32, to: usize): void { node(from).links[slot] = changetype<Node | null>(to); }
export function linked(from: usize, slot: i32): usize { return changetype<usize>(node(from).links[slot]); }
function takeData(address: usize): usize {
  const data = changetype<usize>(node(address).data);
  node(address).data = changetype<ArrayBuffer>("");
  return data;
}
export function resize(address: usize, size: i32, byte: u8): void {
  const old = sizeOf(address);
  const data = (node(address).data = changetype<ArrayBuffer>(__renew(takeData(address), size)));
  if (size > old) memory.fill(changetype<usize>(data) + old, byte, size - old);
}
export function dataOf(address: usize): usize { return changetype<usize>(node(address).data); }
export function sizeOf(address: usize): i32 { return node(address).data.byteLength; }
export function allocate(size: usize, byte: u8): usize { const block = heap.alloc(size); memory.fill(block, byte, size); return block; }
export function free(block: usize): void { heap.free(block); }`;

/** Runs random steps, and after each few checks that all that must be alive is as it was left. */
function runAgainstModel(wasm, seed, count) {
  const numbers = fc.sample(fc.nat(2 ** 30), { seed, numRuns: 5 * count, unbiased: true });
  const pick = (limit) => numbers.pop() % limit;
  const anySize = () => pick([40, 40, 600, 6000, 70_000][pick(5)]);
  const [roots, pinned, blocks] = [[], new Set(), []];
  const alive = () => {
    const found = new Set([...roots, ...pinned].filter(Boolean));
    for (const { links } of found) for (const each of links) if (each) found.add(each);
    return [...found];
  };
  const isFilled = (address, size, byte) =>
    Buffer.from(wasm.memory.buffer, address, size).equals(Buffer.alloc(size, byte));
  const steps = {
    create(_, byte) {
      const [root, size] = [pick(8), anySize()];
      roots[root] = { address: wasm.create(root, size, byte), size, byte, links: [] };
    },
    link(node, byte, all) {
      node.links[byte % 3] = all[pick(all.length + 1)];
      wasm.link(node.address, byte % 3, node.links[byte % 3]?.address ?? 0);
    },
    root: (node, byte) => wasm.setRoot(byte % 8, (roots[byte % 8] = node).address),
    resize: (node) => wasm.resize(node.address, (node.size = anySize()), node.byte),
    pin: (node) =>
      pinned.delete(node)
        ? wasm.__unpin(node.address)
        : pinned.size < 9 && pinned.add(node) && wasm.__pin(node.address),
    block(_, byte) {
      const size = anySize();
      if (blocks.push([wasm.allocate(size, byte), size, byte]) > 6)
        wasm.free(blocks.splice(pick(7), 1)[0][0]);
    },
    collect: (_, byte) => byte < 20 && wasm.__collect(),
  };
  const kinds = ["create", "create", "create", "link", "link", "link", ...Object.keys(steps)];
  for (let index = 0; numbers.length > 20; index++) {
    const all = alive();
    steps[all.length > 0 ? kinds[pick(kinds.length)] : "create"](
      all[pick(all.length || 1)],
      1 + (index % 255),
      all,
    );
    if (index % 16 > 0) continue;
    const wrong = alive().filter(
      ({ address, size, byte, links }) =>
        wasm.sizeOf(address) !== size ||
        !isFilled(wasm.dataOf(address), size, byte) ||
        [0, 1, 2].some((slot) => wasm.linked(address, slot) !== (links[slot]?.address ?? 0)),
    );
    if (wrong.length > 0 || !blocks.every((block) => isFilled(...block)))
      throw new Error(`Seed ${seed}, step ${index}`);
  }
  for (const { address } of pinned) wasm.__unpin(address);
  for (const [block] of blocks) wasm.free(block);
  for (let root = 0; root < 8; root++) wasm.setRoot(root, 0);
}

test.each([
  ["production", []],
  ["development", []],
  ["production", ["ASC_GC_STRESS=1"]],
])(
  "random allocations, links, pins and growth keep what is alive, in %s with %j",
  async (mode, use) => {
    const options = { runtime: "marksweep", exportRuntime: true, use };
    const create = load(await build(project({ "index.ts": MODEL }), { mode, options })).default;
    for (let seed = 1; seed <= 3; seed++) {
      const wasm = await create();
      runAgainstModel(wasm, seed, use.length > 0 ? 1000 : 6000);
      // With nothing alive, nearly all of the memory is one free block again.
      wasm.__collect();
      const size = wasm.memory.buffer.byteLength;
      wasm.free(wasm.allocate(Math.floor(0.9 * size) - 40_000, 0));
      expect([wasm.memory.buffer.byteLength, size < 30e6]).toEqual([size, true]);
      const pinned = wasm.__pin(wasm.create(0, 1, 1));
      expect(() => wasm.__pin(pinned)).toThrow("Object already pinned");
      wasm.__unpin(pinned);
      expect(() => wasm.__unpin(pinned)).toThrow("Object is not pinned");
      expect(() => wasm.__new(2 ** 30, 1)).toThrow("Allocation too large");
    }
  },
);

const MEMORY = `class Link { constructor(public next: Link | null, public n: i32 = 1) {} }
let kept: Link | null = null, latest: Link | null = null, bytes = new Uint8Array(0);
function length(): i32 { let count = 0; for (let link = kept; link; link = link!.next) count += link.n; return count; }
function scatter(count: i32, every: i32): void {
  for (let i = 0; i < count; i++) if (i % every) latest = new Link(null); else kept = new Link(kept);
}
export function little(): i32 {
  scatter(50, 1);
  for (let i = 0; i < 30000; i++) { latest = new Link(null); bytes = new Uint8Array(i % 900); [i, 2, 1].concat(new Array<i32>(60)).sort(); }
  return length();
}
export function scattered(): i32 { scatter(1200000, 4); return length(); }
export function sparse(): i32 { scatter(2000000, 300); return length(); }
export function smallThenLarge(): i32 {
  scatter(300000, 1);
  kept = null;
  const all: Uint8Array[] = [];
  for (let i = 0; i < 90; i++) all.push(new Uint8Array(100000));
  return all.length;
}
export function survivorsThenLarge(): i32 {
  scatter(300000, 1);
  for (let link = kept; link; link = link!.next) for (let i = 0; i < 600 && link.next; i++) link.next = link.next!.next;
  const all: Uint8Array[] = [];
  for (let i = 0; i < 900; i++) all.push(new Uint8Array(9000));
  return all.length + length();
}
export function growing(): i32 { const all: i32[] = []; while (all.length < 3000000) all.push(1); return all.length; }
export function onlyGrowing(): i32 {
  const all = new Array<i32[] | null>(200).map<i32[] | null>(() => new Array<i32>());
  for (let i = 0; i < 200; i++) { for (let n = 0; n < 50000; n++) all[i]!.push(n); all[i] = null; }
  return all.length;
}
export function longList(): i32 { scatter(1000000, 1); scatter(500000, 500000); return length(); }
export function text(): i32 { let all = ""; for (let i = 0; i < 4000; i++) all += "0123456789".repeat(5); return all.length; }
export function fill(): void { while (true) kept = new Link(kept); }
export function clear(): i32 { kept = null; scatter(1000, 1); return length(); }`;

describe("memory", () => {
  let ours, ascs;
  const buildWith = async (options) =>
    load(await build(project({ "index.ts": MEMORY }), { mode: "production", options })).default;
  beforeAll(async () => {
    [ours, ascs] = await Promise.all(
      [{ runtime: "marksweep" }, { runtime: "incremental" }].map(buildWith),
    );
  });

  test("a program with little alive stays in its first page", async () => {
    const wasm = await ours();
    expect([wasm.little(), wasm.memory.buffer.byteLength]).toEqual([50, 65536]);
  });

  test.each([
    "scattered",
    "sparse",
    "smallThenLarge",
    "survivorsThenLarge",
    "growing",
    "onlyGrowing",
    "longList",
    "text",
  ])("%s needs at most half as much again as with asc's collector", async (name) => {
    const [mine, theirs] = [await ours(), await ascs()];
    expect(mine[name]()).toBe(theirs[name]());
    expect(mine.memory.buffer.byteLength).toBeLessThanOrEqual(
      1.5 * theirs.memory.buffer.byteLength,
    );
  });

  test("running out of it is an error, after which the instance still works", async () => {
    const wasm = await (await buildWith({ runtime: "marksweep", maximumMemory: 20 }))();
    for (let round = 0; round < 2; round++) {
      expect(wasm.fill).toThrow(/^Out of memory/);
      expect([wasm.memory.buffer.byteLength, wasm.clear()]).toEqual([20 * 65536, 1000]);
    }
  });
});

describe("the choice of a collector", () => {
  const SOURCE = "export function greet(name: string): string { return name + '!'; }";
  const FINALIZER = "@global function __finalize(object: usize): void {}";

  test("is ours unless something speaks against it, and the debug log says why", async () => {
    const cases = [
      [{}, "", '"marksweep", because that is the default'],
      [{ use: "ASC_GC_STRESS=1" }, "", '"marksweep", because that is the default'],
      [{ runtime: "incremental" }, "", '"incremental", because the option "runtime" says so'],
      [
        { extraOptimizations: false },
        "",
        '"incremental", because the option "extraOptimizations" is false',
      ],
      [{ maximumMemory: 9 }, "", '"incremental", because the option "maximumMemory" is set'],
      [{ importMemory: true }, "", '"incremental", because the option "importMemory" is set'],
      [
        { use: "ASC_GC_GRANULARITY=9" },
        "",
        '"incremental", because the option "use" sets ASC_GC_GRANULARITY',
      ],
      [{}, FINALIZER, '"incremental", because m7.ts declares __finalize'],
      [
        {},
        'import { __collect as all } from "rt/itcms";',
        '"incremental", because m8.ts imports ~lib/rt/itcms',
      ],
    ];
    const rules = cases.map(([options], index) => ({
      include: `@/m${index}.ts`,
      loader: "asc-loader",
      options,
    }));
    const folder = project({
      ...Object.fromEntries(cases.map(([, more], index) => [`m${index}.ts`, `${more}\n${SOURCE}`])),
      "build.js": `const rules = ${JSON.stringify(rules).replaceAll('"@', '__dirname + "')}.map((rule) => ({ ...rule, include: require("path").resolve(rule.include) }));
require(${JSON.stringify(require.resolve("webpack"))})({ mode: "development", entry: rules.map(({ include }) => include), module: { rules } },
  (error, stats) => console.log(error ?? stats.toString("errors-only")));`,
    });
    const { stdout, stderr } = await execute(process.execPath, ["build.js"], {
      cwd: folder,
      env: { NODE_DEBUG: "asc-loader" },
    });
    expect(stdout.trim()).toBe("");
    cases.forEach(([, , reason], index) =>
      expect(stderr).toContain(`m${index}.ts: uses the runtime ${reason}`),
    );
  });

  test("asking for ours names what only asc's has", async () => {
    const folder = project({ "index.ts": `${FINALIZER}\n${SOURCE}` });
    expect(await buildError(folder, { options: { runtime: "marksweep" } })).toContain(
      'the runtime "marksweep" cannot be used, because index.ts declares __finalize',
    );
  });

  test("with ASC_GC_STRESS, a raw pointer to a freed object shows at once", async () => {
    const source = `function address(): usize { return new Int32Array(4).fill(7).dataStart; }
export function stale(): i32 { const at = address(); new Uint8Array(900); return load<i32>(at, 12); }`;
    const answer = async (use) =>
      (
        await instantiate(project({ "index.ts": source }), {
          options: { use, runtime: "marksweep" },
        })
      ).stale();
    expect(await answer([])).toBe(7);
    expect(await answer(["ASC_GC_STRESS=1"])).not.toBe(7);
  });
});
