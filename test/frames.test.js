const { exportsThatWriteLike } = require("../dist/binary/call-graph");
const { COLLECTORS, EAGER_COLLECTOR } = require("./programs/compose");
const { build } = require("./support/build");
const { installed, project } = require("./support/project");
const { load } = require("./support/run");

const SOURCE = `${EAGER_COLLECTOR}
@external("app", "visit") declare function visit(): void;
function churn(): void { for (let i = 0; i < 4; i++) new Box(-1); }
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
export function stir(): void { churn(); }`;

describe.each([
  ["assemblyscript", "development"],
  ["assemblyscript", "production"],
  ["assemblyscript-0.27", "development"],
])("with %s in %s", (compiler, mode) => {
  let result, wasm, box;
  beforeAll(async () => {
    const packages = { assemblyscript: installed(compiler) };
    const options = { limit: 0, use: COLLECTORS["a whole cycle"], noAssert: false };
    result = await build(project({ "index.ts": SOURCE }, { packages }), { mode, options });
    const visit = () => {
      box[Symbol.dispose]();
      wasm.stir();
    };
    wasm = await load(result).default({ app: { visit } });
  });

  test("a method that cannot reach the collector makes no frame", () => {
    const [, binary] = Object.entries(result.assets).find(([name]) => name.endsWith(".wasm"));
    const framed = exportsThatWriteLike(binary, "__asc_unwind");
    expect(["plus", "checked", "depth"].map((name) => framed.includes(`Box#${name}`))).toEqual([
      false,
      false,
      true,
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
