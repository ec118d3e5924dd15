// Objects that a program can still use are not freed: with raw pointers, and where asc forgets them.
const { COLLECTORS, overwritingFor } = require("../programs/compose");
const { installed, project } = require("../support/project");
const { instantiate } = require("../support/run");

const CHURN = `
class B { n: i32 = 7; }
let last: B | null = null;
function churn(): i32 { for (let i = 0; i < 4; i++) last = new B(); return 1; }`;
const withCollector = (name, source) => overwritingFor(COLLECTORS[name]) + CHURN + source;

describe("an object lives while a pointer from an earlier call can be in use", () => {
  const source = `let input: Uint8Array | null = null;
let kept: usize = 0;
export function reserve(n: i32): usize { input = new Uint8Array(n).fill(1); return (kept = input!.dataStart); }
export function sum(ptr: usize, n: i32): i32 {
  const data = input!;
  input = null;
  const copy = new Uint8Array(data.length);
  let total = 0;
  for (let i = 0; i < n; i++) total += copy[i] = load<u8>(ptr + i);
  return total;
}
export function decode(n: i32): string { const data = input!; input = null; return String.UTF8.decodeUnsafe(kept, n); }
export function release(): void { const data = input!; input = null; churn(); }`;

  test.each(["our collector", "a whole cycle"])(
    "in the module, in its standard library and in JavaScript, with %s",
    async (name) => {
      const use = COLLECTORS[name];
      const folder = project({ "index.ts": withCollector(name, source) });
      const wasm = await instantiate(folder, { mode: "production", options: { use } });
      expect(wasm.sum(wasm.reserve(50), 50)).toBe(50);
      wasm.reserve(3);
      expect(wasm.decode(3)).toBe("\x01\x01\x01");
      const address = wasm.reserve(2);
      wasm.release();
      expect([...new Uint8Array(wasm.memory.buffer, address, 2)]).toEqual([1, 1]);
    },
  );
});

describe.each([
  ["assemblyscript", "production", "our collector", true],
  ["assemblyscript", "development", "a whole cycle", false],
  ["assemblyscript-0.27", "development", "our collector", true],
])("with %s in %s, and %s", (compiler, mode, collector, extraOptimizations) => {
  const source = `
let g: B | null = null;
function replace(): B { g = null; __collect(); return new B(); }
export function equal(): bool { g = new B(); return g == replace(); }
export function unequal(): bool { g = new B(); return g != replace(); }

const flag = churn() > 0;
const name = (n: i32): string => n.toString();
@lazy const LAZY = select<string>("a", "b", flag);
@inline const INLINE = select<string>("a", "b", false);
@lazy const MADE = select<string>(name(10), name(20), churn());
@lazy const SAME = new B() == new B();
class Bad extends Error { @inline constructor(why: string) { super(why); } }
@inline function checked(): i32 { if (!flag) throw new Bad("no"); return 1; }
@lazy const CHECKED = checked();
export function constants(): string { return LAZY + INLINE + MADE + SAME.toString() + CHECKED.toString(); }

export function sort(all: string[]): string[] { return all.sort((a, b) => a.toLowerCase().localeCompare(b.toLowerCase())); }
export function encode(text: string): string { return encodeURIComponent(text); }
export function widen(text: string, by: string): string { const wide = text.replaceAll("a", by); churn(); return wide; }
export function regrow(): bool { const all: (B | null)[] = [new B()]; all.pop(); churn(); all.length = 1; churn(); return all[0] == null; }`;
  let wasm;
  beforeAll(async () => {
    const packages = { assemblyscript: installed(compiler) };
    const options = { use: COLLECTORS[collector], extraOptimizations };
    wasm = await instantiate(
      project({ "index.ts": withCollector(collector, source) }, { packages }),
      { mode, options },
    );
  });

  test("the left operand of == lives while the right one is evaluated", () => {
    for (let i = 0; i < 4; i++) expect([wasm.equal(), wasm.unequal()]).toEqual([false, true]);
  });

  test("a lazy or inline constant can have what needs a slot elsewhere", () => {
    expect(wasm.constants()).toBe("ab10false1");
  });

  test("sort keeps the elements that it has set aside", () => {
    const all = Array.from({ length: 100 }, (_, i) => `Word ${100 + ((i * 37) % 100)}`);
    expect(wasm.sort(all)).toEqual(all.toSorted());
  });

  test("encodeURIComponent keeps its result while that grows", () => {
    const text = `${"q".repeat(40)} a&b=c d`;
    expect(wasm.encode(text)).toBe(encodeURIComponent(text));
  });

  test("replaceAll has room for a long replacement", () => {
    expect(wasm.widen("-a-a-", "x".repeat(99))).toBe("-a-a-".replaceAll("a", "x".repeat(99)));
  });

  test("a removed element does not come back when its array grows", () => {
    expect(wasm.regrow()).toBe(true);
  });
});
