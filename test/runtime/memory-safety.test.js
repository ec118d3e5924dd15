const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, node, save } = require("../support/run");

const run = (source, options, imports) =>
  instantiate(project({ "index.ts": source }), { options }, imports);
const use =
  COLLECTORS[process.env.TEST_COLLECTOR === "incremental" ? "a whole cycle" : "our collector"];
const runEagerly = (source) =>
  run(
    `${overwritingFor(use)}
${source}`,
    { use },
  );

describe("a subclass of a built-in", () => {
  test.each([
    ["Uint8Array", "8", "one.length", 8],
    ["Array<string>", "2", "one.length", 2],
    ["Set<i32>", "", "one.size", 0],
    ["Date", "5", "<i32>one.getTime()", 5],
    ["Error", '"four"', "one.message.length", 4],
    ["DataView", "new ArrayBuffer(3)", "one.byteLength", 3],
  ])(
    "%s is an object that stays alive, and shows none of its fields",
    async (base, given, read, value) => {
      const wasm = await runEagerly(`class Mine extends ${base} {}
export function make(): Mine { return new Mine(${given}); }
export function read(one: Mine): i32 { "x".repeat(40); return ${read}; }`);
      const one = wasm.make();
      expect([wasm.read(one), wasm.read(one), Object.keys(one)]).toEqual([value, value, []]);
      expect(() => wasm.read({ buffer: new ArrayBuffer(8), dataStart: 0, byteLength: 8 })).toThrow(
        "must be an instance of Mine",
      );
    },
  );

  test("that is exported has the methods that it inherits, whatever its elements", async () => {
    const wasm = await runEagerly(`export class Bytes extends Uint8Array {}
export class Point { x: i32; }
export class Points extends Array<Point> {}
export class Rows extends Array<i32[]> {}
export class Words extends Array<string> { last(): string { return this.at(-1); } }
export class Failure extends RangeError {}`);
    const bytes = new wasm.Bytes(3).fill(7, 1);
    expect([bytes.length, bytes.join("-"), bytes.slice(1), bytes.dataStart]).toEqual([
      3,
      "0-7-7",
      Uint8Array.of(7, 7),
      undefined,
    ]);
    const [points, rows, words] = [new wasm.Points(), new wasm.Rows(), new wasm.Words()];
    points.push({ x: 1 });
    [[1], [2, 3]].forEach((row) => rows.push(row));
    ["b", "a"].forEach((word) => words.push(word));
    expect([
      points.pop(),
      rows.flat(),
      words.sort().last(),
      new wasm.Failure("no").toString(),
    ]).toEqual([{ x: 1 }, [1, 2, 3], "b", "RangeError: no"]);
  });
});

test("heap.reset() cannot put anything of ours into the module's data", async () => {
  const wasm = await run(
    `export function join(a: string, b: string): string { return a + b; }
export function reset(): void { heap.reset(); }
export class A { a(): i32 { return 1; } }
export class B { b(): i32 { return 2; } }
export function makeB(): B { return new B(); }`,
    { runtime: "stub" },
  );
  expect(wasm.join("a", "b")).toBe("ab");
  wasm.reset();
  expect(wasm.join("x".repeat(30), "y")).toBe(`${"x".repeat(30)}y`);
  wasm.reset();
  const stale = new wasm.A();
  wasm.reset();
  expect(wasm.makeB().b()).toBe(2);
  expect(() => stale.a()).toThrow("was disposed");
});

test("the fields of unmanaged records live until the module frees them", async () => {
  const wasm = await run(`@unmanaged class P { name: string = ""; }
export function first(ps: P[]): string {
  __collect();
  const name = ps[0].name + "";
  for (let i = 0; i < ps.length; i++) heap.free(changetype<usize>(ps[i]));
  return name;
}`);
  const people = Array.from({ length: 2000 }, (_, index) => ({ name: `name${index}` }));
  const sizes = Array.from({ length: 60 }, () => {
    expect(wasm.first(people)).toBe("name0");
    return wasm.memory.buffer.byteLength;
  });
  expect(sizes[59]).toBe(sizes[19]);
});

describe("after a trap", () => {
  const source = `class Link { constructor(public n: i32) {} }
export function dive(depth: i32, by: i32): i32 {
  const link = new Link(1);
  return depth ? dive(depth - 1, by) + link.n : 8 / by;
}
export function divide(a: i32, b: i32): i32 { return a / b; }
let hoard: ArrayBuffer[] = [];
export function fill(): void { while (true) hoard.push(new ArrayBuffer(50000)); }
export function size(text: string): i32 { return text.length; }`;

  test.each([
    ["development", {}],
    ["production", {}],
    ["production", { use: ["abort="] }],
  ])("in %s with %j, the error names the cause and the next call works", async (mode, options) => {
    const wasm = await instantiate(project({ "index.ts": source }), {
      mode,
      options: { ...options, maximumMemory: 8 },
    });
    for (let round = 0; round < 3; round++)
      expect(() => wasm.dive(2500, 0)).toThrow("divide by zero");
    expect(wasm.dive(2500, 2)).toBe(2504);
    // In development, it has a wrapper for its stack trace.
    expect(String(wasm.divide).includes("[native code]")).toBe(mode === "production");

    expect(() => wasm.size("x".repeat(1e6))).toThrow(/^Out of memory.*"maximumMemory"/);
    expect(() => wasm.dive(1, 0)).toThrow("divide by zero");
    expect(() => wasm.fill()).toThrow(/^Out of memory/);
  });

  test.each([[{}], [{ use: ["abort="] }], [{ fallback: true }]])(
    "a stack overflow names itself and stackSize, with %j",
    async (options) => {
      const wasm = await run(source, { ...options, stackSize: 1024 });
      expect(() => wasm.dive(2000, 1)).toThrow(/^Stack overflow.*"stackSize"/);
      expect(wasm.dive(10, 1)).toBe(18);
      await expect(
        run(`${source} dive(2000, 1);`, { ...options, stackSize: 1024 }),
      ).rejects.toThrow(/^Stack overflow/);
    },
  );

  test("running out of memory says so under the stub runtime too", async () => {
    const wasm = await run("export function take(n: usize): usize { return heap.alloc(n); }", {
      runtime: "stub",
      maximumMemory: 2,
    });
    expect(() => wasm.take(1e6)).toThrow(/^Out of memory/);
  });
});

test("objects that are made and disposed of in one long job take no memory", async () => {
  const result = await build(
    project({ "index.ts": "export class V { constructor(public x: i32) {} }" }),
  );
  const script = `require("./main.js").default().then(({ V, memory }) => {
    for (let i = 0; i < 3e6; i++) new V(i)[Symbol.dispose]();
    gc();
    console.log(process.memoryUsage().heapUsed < 20e6, memory.buffer.byteLength < 1e6);
  });`;
  expect(await node(["--expose-gc", "-e", script], { cwd: save(result) })).toBe("true true");
});

test.each([0, 8])(
  "a view of the module's own memory from %i on is copied, though that makes the memory grow",
  async (start) => {
    const { memory, sum } = await run(`memory.grow(1);
export function sum(bytes: Uint8Array): i32 { return bytes.length + bytes[0] + bytes[1]; }`);
    const size = memory.buffer.byteLength;
    const view = new Uint8Array(memory.buffer, start, size - 8);
    view.set([3, 4]);
    expect([sum(view), view.length]).toEqual([size - 8 + 7, 0]);
  },
);
