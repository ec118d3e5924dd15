const assert = require("node:assert");
const { inspect } = require("node:util");
const { project } = require("../support/project");
const { instantiate } = require("../support/run");

let wasm;
beforeAll(async () => {
  const source = `export class V { next: V | null = null; constructor(public x: i32, readonly y: i32) {} get sum(): i32 { return this.x + this.y; } }
export class Named extends V { name: string = "n"; }
export class Counter { constructor(private count: i32) {} }
class Session { private user: string = ""; }
export function login(): Session { return new Session(); }`;
  wasm = await instantiate(project({ "index.ts": source }));
});

test("a wrapper shows its class and its public fields as they are now", () => {
  const v = new wasm.V(1, 2);
  v.x = 5;
  expect([inspect(v), JSON.stringify(v)]).toEqual([
    "V { next: null, x: 5, y: 2 }",
    '{"next":null,"x":5,"y":2}',
  ]);
  expect(JSON.parse(JSON.stringify(new wasm.Named(1, 2)))).toEqual({
    x: 1,
    y: 2,
    next: null,
    name: "n",
  });
  v.next = v;
  expect(inspect(v, { depth: null })).toContain("next: [Circular *1]");
  v[Symbol.dispose]();
  expect(inspect(v)).toBe("V <disposed>");
});

test("wrappers are deeply equal only if all their state is", () => {
  const { V, Counter, login } = wasm;
  expect(new V(1, 2)).toStrictEqual(new V(1, 2));
  assert.deepStrictEqual(new V(1, 2), new V(1, 2));
  for (const [one, other] of [
    [new V(1, 2), new V(3, 4)],
    [new Counter(1), new Counter(2)],
    [login(), login()],
  ]) {
    expect(one).not.toEqual(other);
    assert.notDeepStrictEqual(one, other);
  }
  expect(inspect(new Counter(1))).toBe("Counter {}");
});

test("a handle shows its class, and how to get at it", () => {
  expect(inspect(wasm.login())).toMatch(/^Session \{.*export Session to reach its members/);
  expect(JSON.stringify(wasm.login())).toBe('"[Session: export Session to reach its members]"');
});

test("a subclass that is written in JavaScript keeps the accessor that it overrides", () => {
  class Flipped extends wasm.V {
    get x() {
      return -super.x;
    }
  }
  expect({ ...new Flipped(1, 2) }).toEqual({ x: -1, y: 2, next: null });
});
