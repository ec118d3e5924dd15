const { allocate } = require("asc-loader/runtime");
const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { build } = require("../support/build");
const { BUILDS } = require("../support/builds");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

const SOURCE = `export function mix(src: Float32Array, dst: Float32Array): f32 { dst[0] = src[0]; return dst[1]; }
class Job { src: f32[] = []; outputs: Float32Array[] = []; byName: Map<string, Float32Array> | null; next: Job | null; }
export function run(job: Job): i32 {
  for (let i = 0; i < job.outputs.length; i++) job.outputs[i][0] = job.src[0];
  if (job.byName) job.byName!.get("a")[0] = job.src[0];
  return job.next ? run(job.next!) + 1 : 1;
}
export function runResult(make: () => Job): i32 { return run(make()); }
export function sum(bytes: Uint8Array): i32 { return bytes.reduce((all, n) => all + <i32>n, 0); }
export function sumList(values: u8[]): i32 { return values.reduce((all, n) => all + <i32>n, 0); }
export function sumAfter(text: string, buffer: ArrayBuffer): i32 { return sum(Uint8Array.wrap(buffer)); }
export function bumpAfter(text: string, @js.inout bytes: Uint8Array): void { bytes[0]++; }
export function reserve(size: i32): usize { return heap.alloc(size); }

export function both(@js.inout a: i32[], @js.inout b: i32[]): bool { a[0] += 1; b[0] += 10; return a === b; }
export function bothViews(@js.inout a: Int32Array, @js.inout b: Int32Array): void { a[0] += 1; b[0] += 10; }
export function mixed(@js.inout a: i32[], @js.inout b: Int32Array, x: i32, y: i32): void { a[0] += x; b[0] += y; }
class Point { x: i32; }
class Body { at: Point = new Point(); tags: Set<string> = new Set(); born: Date | null; }
export function move(@js.inout bodies: Body[]): void {
  for (let i = 0; i < bodies.length; i++) { bodies[i].at.x++; bodies[i].tags.add("moved"); }
  bodies.reverse().pop();
  bodies.push(new Body());
}
export function rows(@js.inout all: Int32Array[], @js.inout one: Int32Array): void { all[0][0] += 1; one[0] += 10; }
export function tomorrow(@js.inout date: Date): void { date.setTime(date.getTime() + 86400000); }`;

const eager = Object.entries(COLLECTORS).map(([name, use]) => [name, { options: { use } }]);

describe.each([...BUILDS, ...eager])("with %s", (_, { hidden, ...settings }) => {
  let create, wasm;
  beforeAll(async () => {
    const source = settings.options?.use
      ? `${overwritingFor(settings.options.use)}\n${SOURCE}`
      : SOURCE;
    create = load(await build(project({ "index.ts": source }), settings), { hidden }).default;
  });
  beforeEach(async () => (wasm = await create()));

  /** More than the memory has now. */
  const large = () => new Array(wasm.memory.buffer.byteLength / 2).fill(3);
  const longText = () => "x".repeat(wasm.memory.buffer.byteLength);

  test("a part of an allocation is used in place, though an earlier argument makes the memory grow", () => {
    const floats = allocate(wasm, Float32Array, 4);
    floats.view[2] = 5;
    expect(wasm.mix(large(), floats.view.subarray(1, 3))).toBe(5);
    expect([...floats.view]).toEqual([0, 3, 5, 0]);
  });

  test("so is one inside a record, an array or a Map, also in the result of a callback", () => {
    const floats = allocate(wasm, Float32Array, 4);
    const part = (index) => floats.view.subarray(index, index + 1);
    const next = { src: [4], byName: new Map([["a", part(2)]]) };
    expect(wasm.run({ src: large(), outputs: [part(0), part(1)], next })).toBe(2);
    wasm.runResult(() => ({ src: large(), outputs: [part(3)] }));
    expect([...floats.view]).toEqual([3, 3, 4, 3]);
  });

  test("another view of the memory is copied first, and written back if it is @js.inout", () => {
    const start = wasm.reserve(200_000);
    const bytes = () => Buffer.from(wasm.memory.buffer, start, 200_000);
    bytes().fill(1);
    expect([wasm.sum(bytes()), wasm.sumList(bytes())]).toEqual([200_000, 200_000]);
    expect(wasm.sumAfter(longText(), new DataView(wasm.memory.buffer, start, 3))).toBe(3);
    wasm.bumpAfter(longText(), bytes().subarray(1, 2));
    expect([...bytes().subarray(0, 3)]).toEqual([1, 2, 1]);
  });

  test("one object for two @js.inout parameters is one array", () => {
    const [list, ints, other] = [[0], Int32Array.of(0), Int32Array.of(0)];
    expect([wasm.both(list, list), wasm.both([0], [0])]).toEqual([true, false]);
    wasm.bothViews(ints, ints);
    wasm.rows([other], other);
    expect([list[0], ints[0], other[0]]).toEqual([11, 11, 11]);
  });

  test("values that overlap in another way get both sides' changes, unless those conflict", () => {
    const [ints, list] = [new Int32Array(4), [0]];
    wasm.bothViews(ints.subarray(0, 2), ints.subarray(1));
    wasm.rows([ints.subarray(3), ints], [0]);
    expect([...ints]).toEqual([1, 10, 0, 1]);
    expect(() => wasm.bothViews(ints.subarray(1, 3), ints.subarray(1))).toThrow(
      "bothViews(): parameter a overlaps bothViews(): parameter b, and the function has changed the same part of both",
    );
    // Two writes to one element conflict even if they change different bytes of it.
    expect(() => wasm.mixed(ints, ints, 1, 256)).toThrow("overlaps");
    expect([...ints]).toEqual([1, 10, 0, 1]);

    for (const both of [ints, list]) {
      wasm.mixed(both, both, 5, 0);
      wasm.mixed(both, both, 0, 20);
      expect(() => wasm.mixed(both, both, 1, 2)).toThrow("overlaps");
    }
    expect([ints[0], list]).toEqual([26, [25]]);

    const shared = allocate(wasm, Int32Array, 2);
    wasm.bothViews(shared, shared.view.subarray(0, 1));
    wasm.mixed(shared, shared.view, 100, 0);
    wasm.mixed(shared, shared.view, 0, 1000);
    expect(shared.view[0]).toBe(1111);
    expect(() => wasm.mixed(shared, shared.view, 1, 2)).toThrow("overlaps");
  });

  test("an object inside an @js.inout array is replaced if it cannot be updated", () => {
    const { freeze } = Object;
    const [frozen, inner] = [
      freeze({ at: freeze({ x: 1 }) }),
      { at: freeze({ x: 5 }), mesh: "kept" },
    ];
    const readOnly = { at: Object.defineProperty({}, "x", { get: () => 7 }) };
    const bodies = [{ at: { x: 0 } }, frozen, inner, readOnly];
    wasm.move(bodies);
    expect(bodies.map(({ at }) => at.x)).toEqual([8, 6, 2, 0]);
    expect([bodies[0] === readOnly, bodies[1] === inner, frozen]).toEqual([
      true,
      true,
      { at: { x: 1 } },
    ]);

    const rows = [freeze([1])];
    wasm.rows(rows, [0]);
    expect([...rows[0]]).toEqual([2]);
    expect(() => wasm.both(freeze([1]), [1])).toThrow("frozen");
  });

  test("the records of an @js.inout array are updated in place, wherever they move", () => {
    const [at, tags, born] = [{ x: 1, label: "mine" }, new Set(), new Date(5)];
    const [first, second] = [{ at: { x: 0 } }, { at, tags, born, mesh: "kept" }];
    const bodies = [first, second];
    wasm.move(bodies);
    expect([
      bodies[0] === second,
      second.at === at,
      second.tags === tags,
      second.born === born,
    ]).toEqual([true, true, true, true]);
    expect([first.at, bodies]).toEqual([
      { x: 1 },
      [
        { at: { x: 2, label: "mine" }, tags: new Set(["moved"]), born, mesh: "kept" },
        { at: { x: 0 }, tags: new Set(), born: null },
      ],
    ]);
  });

  test("an @js.inout Date gets its new time", () => {
    const date = new Date(0);
    wasm.tomorrow(date);
    expect(date.toISOString()).toBe("1970-01-02T00:00:00.000Z");
  });
});

describe("a function with no result that changes its copy of an argument", () => {
  const source = `class Point { x: i32; }
export function digest(input: Uint8Array, output: Uint8Array): void { output[0] = input[0]; }
export function clear(buffer: ArrayBuffer): void { Uint8Array.wrap(buffer).fill(0); }
export class Sorter { sort(words: string[]): void { words.sort(); } }
export function shift(points: Point[] | null): void { if (points) points[0].x++; }
export function silence(channels: Float32Array[]): void { channels[0].fill(0); }
export function sorted(values: i32[]): i32[] { return values.sort(); }`;
  let warn;
  beforeEach(() => (warn = jest.spyOn(console, "warn").mockImplementation(() => {})));
  afterEach(() => warn.mockRestore());
  const places = () =>
    warn.mock.calls.map(([text]) => /: (.*) is a copy.*@js\.inout/.exec(text)[1]);

  function loseChanges(wasm) {
    wasm.digest(Uint8Array.of(1), new Uint8Array(1));
    wasm.clear(Uint8Array.of(1).buffer);
    new wasm.Sorter().sort(["b", "a"]);
    wasm.shift([{ x: 1 }]);
    wasm.silence([Float32Array.of(1)]);
  }

  test("gets one warning in development, and none where nothing is lost", async () => {
    const create = load(await build(project({ "index.ts": source }))).default;
    const wasm = await create();
    const channel = allocate(wasm, Float32Array, 1);
    channel.view[0] = 1;
    wasm.silence([channel, Float32Array.of(NaN)]);
    wasm.digest([257], allocate(wasm, Uint8Array, 1));
    new wasm.Sorter().sort(["a", "b"]);
    wasm.shift(null);
    wasm.sorted([2, 1]);
    expect(places()).toEqual([]);

    loseChanges(wasm);
    loseChanges(await create());
    expect(places()).toEqual([
      "digest(): parameter output",
      "clear(): parameter buffer",
      "Sorter.sort(): parameter words",
      "shift(): parameter points",
      "silence(): parameter channels",
    ]);
  });

  test("is not checked in production", async () => {
    loseChanges(await instantiate(project({ "index.ts": source }), { mode: "production" }));
    expect(warn).not.toHaveBeenCalled();
  });
});
