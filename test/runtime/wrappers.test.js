const assert = require("node:assert");
const { inspect } = require("node:util");
const { allocate } = require("asc-loader/runtime");
const { reactive, ref } = require("vue");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { load, node, save } = require("../support/run");

let result, create, wasm;
beforeAll(async () => {
  const source = `export class V { next: V | null = null; constructor(public x: i32, readonly y: i32) {} get sum(): i32 { return this.x + this.y; } }
export class Named extends V { name: string = "n"; }
export class Counter { constructor(private count: i32) {} }
class Session { private user: string = ""; name(): string { return this.user; } }
export function login(): Session { return new Session(); }
export function userOf(session: Session): string { return session.name(); }
export function fill(bytes: Uint8Array): void { bytes.fill(7); }
export class User { name!: string; best!: User; constructor() {} }
class Link { n: i32; next: Link[] = []; }
export class Ring {
  head: Link = { n: 1, next: [] };
  constructor() { this.head.next.push({ n: 2, next: [this.head] }); }
  first(): Link { return this.head; }
}
export class Image {
  @js.view pixels: Uint8Array;
  constructor(size: i32) { this.pixels = new Uint8Array(size); }
  sum(bytes: Uint8Array): i32 { return bytes[0]; }
  replace(): void { this.pixels = new Uint8Array(4).fill(9); Image.shared = new Uint8Array(4).fill(9); __collect(); }
  @js.view static shared: Uint8Array = new Uint8Array(4);
}
export class Peer { friends: Set<Peer> = new Set(); byName: Map<string, Peer[]> = new Map(); constructor(public id: i32) {} }`;
  result = await build(project({ "index.ts": source }));
  create = load(result).default;
  wasm = await create();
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

test("a spy on the prototype's accessor is called, by wrappers that exist too", () => {
  const v = new wasm.V(1, 2);
  const getter = jest.spyOn(wasm.V.prototype, "x", "get").mockReturnValue(9);
  expect([v.x, new wasm.Named(1, 2).x]).toEqual([9, 9]);
  getter.mockRestore();
  const setter = jest.spyOn(wasm.V.prototype, "x", "set");
  v.x = 4;
  expect([v.x, setter.mock.calls]).toEqual([4, [[4]]]);
  setter.mockRestore();
});

describe("looking at a wrapper does not throw", () => {
  test("if it is disposed, although using it does", () => {
    const v = new wasm.Named(1, 2);
    v[Symbol.dispose]();
    expect([Object.entries(v), JSON.stringify(v), "x" in v]).toEqual([[], "{}", false]);
    expect([v instanceof wasm.Named, inspect(v)]).toEqual([true, "Named <disposed>"]);
    for (const use of [() => v.x, () => (v.x = 1), () => v.sum])
      expect(use).toThrow("was disposed");
  });

  test("if a field is not assigned yet", () => {
    const user = new wasm.User();
    expect([Object.entries(user), JSON.stringify(user)]).toEqual([
      [
        ["name", undefined],
        ["best", undefined],
      ],
      "{}",
    ]);
    user.name = "Ada";
    expect(inspect(user)).toBe("User { name: 'Ada', best: undefined }");
  });

  test("if a field has a cyclic record", () => {
    const ring = new wasm.Ring();
    const [[, head]] = Object.entries(ring);
    expect([head.n, head.next[0].n, head.next[0].next[0] === head]).toEqual([1, 2, true]);
    expect(JSON.stringify(ring)).toBe('{"head":"[cyclic Link]"}');
    expect(inspect(ring, { depth: null })).toContain("[Circular *1]");
    expect(() => ring.first()).toThrow("A cyclic Link cannot be copied");
  });
});

test("the elements of a @js.view field count in a test of equality", () => {
  const [one, other] = [new wasm.Image(2), new wasm.Image(2)];
  expect(one).toEqual(other);
  other.pixels.view[1] = 1;
  expect(one).not.toEqual(other);
  assert.notDeepStrictEqual(one, other);
});

test("toEqual follows a cycle through a Set or a Map", () => {
  const cycle = (id) => {
    const [a, b] = [new wasm.Peer(1), new wasm.Peer(id)];
    a.friends = new Set([b]);
    b.byName = new Map([["a", [a]]]);
    return a;
  };
  expect(cycle(2)).toEqual(cycle(2));
  expect(cycle(2)).not.toEqual(cycle(3));

  const peer = cycle(2);
  const [saved, edited] = [peer.friends, peer.friends];
  edited.clear();
  expect(saved.size).toBe(1);
});

describe.each([
  ["Vue's ref", (value) => ref(value).value],
  ["Vue's reactive", (value) => reactive({ list: [value] }).list[0]],
  ["two bare proxies", (value) => new Proxy(new Proxy(value, {}), {})],
])("behind %s", (_, wrap) => {
  let own;
  beforeEach(async () => (own = await create()));

  test("a wrapper can be used, passed and disposed of", () => {
    const [raw, session] = [new own.V(1, 2), wrap(own.login())];
    const v = wrap(raw);
    v.x = 5;
    v.next = wrap(new own.V(3, 4));
    expect([v === raw, v.sum, v.next.sum, own.userOf(session)]).toEqual([false, 7, 7, ""]);
    expect(v).toEqual(raw);
    expect(inspect(raw)).toBe("V { next: V { next: null, x: 3, y: 4 }, x: 5, y: 2 }");
    v[Symbol.dispose]();
    for (const use of [() => raw.sum, () => v.sum]) expect(use).toThrow("was disposed");
    expect(() => (new wasm.V(1, 2).next = wrap(new own.V(1, 2)))).toThrow("another instance");
  });

  test("the exports can allocate, and an allocation goes in without a copy", () => {
    const bytes = wrap(allocate(wrap(own), Uint8Array, 2));
    wrap(own).fill(bytes);
    expect([...bytes.view]).toEqual([7, 7]);
    bytes.dispose();
    expect(() => own.fill(bytes)).toThrow("was disposed");
  });
});

test("a view of a field that nobody disposes of is released when JavaScript collects it", async () => {
  const script = `require("./main.js").default().then(async ({ Image, memory }) => {
    const first = new Image(1);
    const { view } = first.pixels, kept = new Image(1).pixels;
    view[0] = kept.view[0] = 7;
    first[Symbol.dispose]();
    for (let round = 0; round < 40; round++) {
      const image = new Image(1e6);
      image.pixels.view.fill(1);
      image[Symbol.dispose]();
      await new Promise(setImmediate);
      gc();
    }
    console.log(memory.buffer.byteLength < 20e6, kept.view[0], new Image(0).sum(view));
  });`;
  expect(await node(["--expose-gc", "-e", script], { cwd: save(result) })).toBe("true 7 7");
});

test("a part of a view lives as long as the object or the instance that it was read from", async () => {
  const script = `require("./main.js").default().then(async ({ Image }) => {
    const image = new Image(4);
    const rows = [image.pixels.view.subarray(0, 2).fill(7), Image.shared.view.subarray(0, 2).fill(8)];
    for (let round = 0; round < 6; round++) {
      image.replace();
      await new Promise(setImmediate);
      gc();
    }
    console.log(rows.join(), image.pixels.view[0]);
  });`;
  expect(await node(["--expose-gc", "-e", script], { cwd: save(result) })).toBe("7,7,8,8 9");
});
