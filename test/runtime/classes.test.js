const fs = require("node:fs");
const path = require("node:path");
const { build, tryBuild } = require("../support/build");
const { BUILDS } = require("../support/builds");
const { project } = require("../support/project");
const { instantiate, load, node, save } = require("../support/run");

const folder = project({}, { fixture: "classes" });

describe.each(BUILDS)("in %s", (_, { hidden, ...settings }) => {
  let create, wasm;
  beforeAll(async () => (create = load(await build(folder, settings), { hidden }).default));
  beforeEach(async () => (wasm = await create()));

  test("constructors, methods, accessors and fields", () => {
    const counter = new wasm.Counter(2);
    expect(counter.add(3)).toBe(counter);
    counter.add(undefined, "secret");
    expect([counter.value, counter.history, counter.id]).toEqual([
      12,
      ["add", "secret"],
      2 ** 32 - 1,
    ]);
    counter.value = 255;
    counter.history = ["reset"];
    counter.partner = new wasm.Counter();
    wasm.__collect();
    expect([counter.label(), counter.narrow(), counter.history, counter.partner.value]).toEqual([
      "counter 255",
      0,
      ["reset"],
      0,
    ]);
    expect([counter.secret, counter.hidden]).toEqual([undefined, undefined]);
    expect(Reflect.set(counter, "id", 1)).toBe(false);
  });

  test("statics", () => {
    const { Counter } = wasm;
    expect(Counter.of(4)).toBeInstanceOf(Counter);
    Counter.created += 2;
    expect([Counter.name, Counter.KIND, Counter.created, Counter.twiceCreated]).toEqual([
      "Counter",
      "counter",
      3,
      6,
    ]);
  });

  test("inheritance, through re-exports and hidden classes", () => {
    const { Shape, Rectangle, Square } = wasm;
    const [rectangle, square, blob] = [0, 1, 2].map((kind) => wasm.makeShape(kind));
    expect([rectangle, square, blob].map((shape) => shape.constructor)).toEqual([
      Rectangle,
      Square,
      Rectangle,
    ]);
    expect(square).toBeInstanceOf(Shape);
    expect([blob.area(), blob.describe(), square.describe("one")]).toEqual([
      -1,
      "a rectangle of -1.0",
      "one rectangle of 16.0",
    ]);
    expect(wasm.totalArea([new Square(2), new Rectangle(1, 3), blob])).toBe(6);
    expect(new wasm.TextBox("inherited").unwrap()).toBe("inherited");
    expect(() => new Shape()).toThrow("Shape is abstract");
    expect(() => new wasm.Singleton()).toThrow("no public constructor");
    expect(wasm.Singleton.get()).toBeInstanceOf(wasm.Singleton);
  });

  test("a subclass written in JavaScript", () => {
    class Doubled extends wasm.Counter {
      note = "mine";
      twice() {
        return 2 * this.value;
      }
    }
    wasm.keep(new Doubled(4));
    expect([wasm.fetchKept().twice(), wasm.fetchKept().note]).toEqual([8, "mine"]);
  });

  test("one wrapper for one object", () => {
    const counter = new wasm.Counter();
    wasm.keep(counter);
    expect(wasm.fetchKept()).toBe(counter);
    expect(wasm.asNamed(counter)).toBe(counter);
    const team = wasm.echoTeam({ lead: counter, members: new Map([["a", counter]]) });
    expect(team.lead).toBe(counter);
    expect(team.members.get("a")).toBe(counter);
  });

  test("a plain class comes out as its dynamic class", () => {
    const [fish, dog, cat] = wasm.animals();
    expect([fish, dog]).toStrictEqual([{ name: "Nemo" }, { name: "Rex", tricks: ["sit"] }]);
    expect([cat.purr(), wasm.nameOf(cat), wasm.nameOf(fish)]).toEqual(["Tom purrs", "Tom", "Nemo"]);
  });

  test("handles keep their object alive and go back in", () => {
    const [session, doubler] = [wasm.login("ada"), wasm.doubler()];
    wasm.__collect();
    wasm.login("overwrite");
    expect([
      wasm.whoIs(session),
      wasm.apply(doubler, 4),
      wasm.labelOf(new wasm.Counter(1)),
    ]).toEqual(["ada", 8, "counter 1"]);
  });

  test("misuse throws", async () => {
    const counter = new wasm.Counter(1);
    const other = await create();
    expect(() => other.keep(counter)).toThrow(
      "keep(): parameter counter belongs to another instance",
    );
    expect(() => wasm.keep(1024)).toThrow("must be an instance of Counter, got number");
    expect(() => wasm.keep(new wasm.Square(1))).toThrow(
      "must be an instance of Counter, got Square",
    );
    expect(() => wasm.whoIs(wasm.doubler())).toThrow("must be an instance of Session");
    expect(() => wasm.apply(counter, 1)).toThrow("callback must be a function, got Counter");
    expect(() => counter.label.call({})).toThrow(
      "Counter.label(): this must be an instance of Counter",
    );
    wasm.keep(counter);
    counter[Symbol.dispose]();
    counter[Symbol.dispose]();
    expect(() => counter.value).toThrow("Counter.value: this was disposed");
    expect(() => wasm.keep(counter)).toThrow("was disposed");
    expect(wasm.fetchKept().value).toBe(1);
  });
});

test("100,000 objects made and disposed, while others stay whole", async () => {
  const wasm = await instantiate(folder);
  const survivors = [];
  const sizes = [];
  for (let index = 0; index < 100_000; index++) {
    const counter = new wasm.Counter(index).add(1, `note ${index}`);
    // An object that was reachable only from the module gets a wrapper in mid-collection.
    wasm.keep(counter);
    counter[Symbol.dispose]();
    const again = wasm.fetchKept();
    wasm.keep(null);
    if (index % 1000 === 0) survivors.push(again);
    else again[Symbol.dispose]();
    if (index % 10_000 === 0) sizes.push(wasm.memory.buffer.byteLength);
  }
  expect(survivors.map((counter) => [counter.value, counter.history])).toEqual(
    survivors.map((_, index) => [index * 1000 + 1, [`note ${index * 1000}`]]),
  );
  expect(sizes.at(-1)).toBeLessThanOrEqual(2 * sizes[1]);
});

test("objects that JavaScript drops are freed", async () => {
  const output = save(await build(folder));
  fs.writeFileSync(
    path.join(output, "run.js"),
    `require("./main.js").default().then(async (wasm) => {
      const sizes = [];
      for (let round = 0; round < 30; round++) {
        for (let index = 0; index < 200; index++) new wasm.TextBox("x".repeat(2000));
        await new Promise(setImmediate);
        gc();
        await new Promise((resolve) => setTimeout(resolve, 1));
        sizes.push(wasm.memory.buffer.byteLength);
      }
      console.log(sizes[29] / sizes[4]);
    });`,
  );
  expect(Number(await node(["--expose-gc", "run.js"], { cwd: output }))).toBeLessThanOrEqual(2);
});

test("a generic gets a warning that says what to do, and the rest works", async () => {
  const result = await tryBuild(
    project({
      "index.ts": `export function first<T>(items: T[]): T { return items[0]; }
export class Stack<T> { push(item: T): void {} }
export class Tool { run<T>(value: T): void {} size(): i32 { return 3; } }`,
    }),
  );
  expect(result.errors).toEqual([]);
  expect(result.warnings).toEqual([
    expect.stringMatching(/index.ts:1:17 .*'first' is generic.*first<i32>/),
    expect.stringMatching(/index.ts:2:14 .*'Stack' is generic.*extends Stack<i32>/),
    expect.stringMatching(/index.ts:3:21 .*'Tool#run' is generic/),
  ]);
  expect(new (await load(result).default()).Tool().size()).toBe(3);
});

test("inlined constants are exported", async () => {
  const source =
    "@inline export const BIG: u64 = 1 << 40; export class Angle { @inline static readonly TURN: f32 = 360; half(): void {} }";
  const wasm = await instantiate(project({ "index.ts": source }));
  expect([wasm.BIG.value, wasm.Angle.TURN]).toEqual([2n ** 40n, 360]);
});

test("an object that its constructor shows to the host keeps that wrapper", async () => {
  const source = `@external("env", "show") declare function show(item: Item): void;
export class Item { constructor() { show(this); } }
export const first = new Item();`;
  const shown = [];
  const wasm = await instantiate(
    project({ "index.ts": source }),
    {},
    { env: { show: (item) => shown.push(item) } },
  );
  expect([wasm.first.value, new wasm.Item()].map((item) => shown.indexOf(item))).toEqual([0, 1]);
});

test("unmanaged classes, externref, and names that are merged", async () => {
  const wasm = await instantiate(
    project({
      "other.ts": "export function three(): i32 { return 3; }",
      "index.ts": `import * as other from "./other";
export { other };
@unmanaged export class Cell { constructor(public value: i32) {} next(): i32 { return ++this.value; } }
export function same(cell: Cell): Cell { return cell; }
export function pass(value: externref): externref { return value; }
export function scale(value: i32): i32 { return value * 2; }
export namespace scale { export function half(value: i32): i32 { return value / 2; } }
export class Config { static retries: i32 = 5; }
function computed(): i32 { return <i32>Math.sqrt(<f64>Config.retries * 5); }
export enum Late { Value = computed() }`,
    }),
    { options: { enable: "reference-types" } },
  );
  const cell = new wasm.Cell(1);
  const value = {};
  expect(wasm.same(cell)).toBe(cell);
  expect(wasm.pass(value)).toBe(value);
  expect([
    cell.next(),
    wasm.other.three(),
    wasm.scale(4),
    wasm.scale.half(4),
    wasm.Config.retries,
    wasm.Late.Value,
  ]).toEqual([2, 3, 8, 2, 5, 5]);
});
