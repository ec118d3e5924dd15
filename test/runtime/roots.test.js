// One test for each place where the glue keeps an object from the collector. Each fails if that root,
// link or hold is removed. The collector runs at every allocation, and overwrites what it frees.
const { allocate } = require("asc-loader/runtime");
const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { load } = require("../support/run");

const SOURCE = `
export function step(count: i32): void { while (count--) new ArrayBuffer(1); }
export function collect(): void { __collect(); }

export class Box { constructor(public n: i32) {} }
class Last { words: string[] = []; }
export function joined(words: string[]): string { return words.join(""); }
export function ofArray(value: i32[], last: Last): i32 { return value[0]; }
export function ofDate(value: Date, last: Last): i32 { return <i32>value.getTime(); }
export function ofMap(value: Map<i32, i32>, last: Last): i32 { return value.get(1); }
export function ofSet(value: Set<i32>, last: Last): i32 { return value.values()[0]; }
export function ofString(value: string, last: Last): i32 { return value.charCodeAt(0); }
export function ofBytes(value: Uint8Array, last: Last): i32 { return value[0]; }
export function ofBuffer(value: ArrayBuffer, last: Last): i32 { return load<u8>(changetype<usize>(value)); }
export function ofBox(value: Box, last: Last): i32 { return value.n; }
export function ofDefault(value: Box = new Box(7), last: Last | null = null): i32 { return value.n; }

export function nested(): Map<string, Set<string>> {
  const all = new Map<string, Set<string>>();
  for (let i = 0; i < 3; i++) all.set(i.toString() + "k", new Set<string>().add(i.toString() + "v"));
  return all;
}
class Pair { first: Set<i32> = new Set(); second: Set<i32> = new Set(); }
export function pair(): Pair { const pair = new Pair(); pair.first.add(1); pair.second.add(2); return pair; }
export function boxes(count: i32): Box[] { const all: Box[] = []; while (count--) all.push(new Box(7)); return all; }

let kept: (() => i32) | null = null;
export function keep(f: (() => i32) | null): void { kept = f; }
export function callKept(): i32 { return kept!(); }
export function callAll(f: () => i32, g: () => i32, h: () => i32): i32 { return f() + g() + h(); }

@unmanaged class Raw { text: string = ""; }
export function ofUnmanaged(all: Raw[], last: Last): i32 { return all[0].text.charCodeAt(0); }

class Item { n: i32; }
export function replaceFirst(@js.inout items: Item[]): void { items.pop(); __collect(); items.push({ n: 2 }); }
export function fillAfter(@js.inout values: i32[], f: () => void): void {
  f();
  __collect();
  witness = new Int32Array(values.length);
  values.fill(9);
}
let witness = new Int32Array(0);
export function witnessed(): i32 { return witness.reduce((sum, n) => sum + n, 0); }
export function ofInts(value: Int32Array): void {}`;

const range = (length) => Array.from({ length }, (_, index) => index);
const last = { words: range(150).map(String) };
const disposing = (value) => ({
  get words() {
    value[Symbol.dispose]();
    return last.words;
  },
});

describe.each(Object.entries(COLLECTORS))("with %s at each allocation", (_, use) => {
  let instantiate, wasm;
  beforeAll(async () => {
    const options = { use, exportRuntime: true, cache: false };
    instantiate = load(
      await build(project({ "index.ts": overwritingFor(use) + SOURCE }), { options }),
    ).default;
  });
  beforeEach(async () => (wasm = await instantiate()));

  /** Runs `check` with the collector at many different points of its cycle. */
  function inEveryPhase(check) {
    for (const steps of range(40)) {
      wasm.collect();
      wasm.step(steps);
      check(steps);
    }
  }

  test.each([
    ["ofArray", [7]],
    ["ofDate", new Date(7)],
    ["ofMap", new Map([[1, 7]])],
    ["ofSet", new Set([7])],
    ["ofString", "\x07"],
    ["ofBytes", Uint8Array.of(7)],
    ["ofBuffer", Uint8Array.of(7).buffer],
    ["ofDefault", undefined],
    ["ofUnmanaged", [{ text: "\x07" }]],
  ])("the first argument of %s lives while the next is converted", (name, value) => {
    inEveryPhase(() => expect(wasm[name](value, last)).toBe(7));
  });

  test("so does an object or an allocation that is disposed of meanwhile", () => {
    const box = new wasm.Box(7);
    expect(wasm.ofBox(box, disposing(box))).toBe(7);
    for (const [name, Class] of [
      ["ofBytes", Uint8Array],
      ["ofBuffer", ArrayBuffer],
    ]) {
      const bytes = allocate(wasm, Class, 1);
      bytes.view[0] = 7;
      expect(wasm[name](bytes, disposing(bytes))).toBe(7);
    }
  });

  test("an element that is stored in an array which the collector has already visited lives", () => {
    inEveryPhase(() => expect(wasm.joined(last.words)).toBe(last.words.join("")));
  });

  test("a result lives while reading it allocates", () => {
    inEveryPhase(() => {
      expect(wasm.nested()).toEqual(new Map(range(3).map((n) => [`${n}k`, new Set([`${n}v`])])));
      expect(wasm.pair()).toEqual({ first: new Set([1]), second: new Set([2]) });
    });
  });

  test("wrappers and allocations keep their objects, also while the table of roots grows", () => {
    const boxes = [...range(40).map(() => new wasm.Box(7)), ...wasm.boxes(100)];
    const bytes = allocate(wasm, Uint8Array, 1);
    bytes.view[0] = 7;
    wasm.collect();
    expect(new Set([bytes.view[0], ...boxes.map(({ n }) => n)])).toEqual(new Set([7]));
  });

  test("a function argument lives through the purge that a later one starts", () => {
    const known = () => 100;
    for (const n of range(700))
      expect(
        wasm.callAll(
          known,
          () => n,
          () => 2,
        ),
      ).toBe(n + 102);
  });

  test.each([false, true])(
    "a function that the module dropped can be passed again (purged: %s)",
    (purges) => {
      for (const steps of range(120)) {
        const f = () => steps;
        wasm.keep(f);
        if (purges) wasm.__collect();
        wasm.keep(null);
        wasm.step(steps);
        wasm.keep(f);
        wasm.collect();
        expect(wasm.callKept()).toBe(steps);
      }
    },
  );

  test("a new element of an @js.inout array is not taken for the one that was dropped", () => {
    const first = { n: 1 };
    const items = [first];
    wasm.replaceFirst(items);
    expect([items, first]).toEqual([[{ n: 2 }], { n: 1 }]);
  });

  test("an allocation that is copied for @js.inout lives until it is written back", () => {
    const values = allocate(wasm, Int32Array, 64);
    const { byteOffset } = values.view;
    let during;
    wasm.fillAfter(values, () => {
      values.dispose();
      wasm.collect();
      during = new Int32Array(wasm.memory.buffer, byteOffset, 64).slice();
    });
    expect([during, wasm.witnessed()]).toEqual([new Int32Array(64), 0]);
  });
});
