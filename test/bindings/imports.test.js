const { build, buildError } = require("../support/build");
const { BUILDS } = require("../support/builds");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

const folder = project({}, { fixture: "host" });
const app = { respond: () => [], stamp: () => 0n, LIMIT: 9 };
const env = { notify() {} };

afterEach(() => jest.restoreAllMocks());

describe.each(BUILDS)("in %s", (_, { hidden, ...settings }) => {
  let create;
  beforeAll(async () => (create = load(await build(folder, settings), { hidden }).default));

  test("host functions get and return values", async () => {
    const respond = jest.fn(({ path }) => [path, "ok"]);
    const stamp = jest.fn((previous) => previous - 1n);
    const wasm = await create({ app: { ...app, respond, stamp }, env });
    expect([wasm.request("/a"), wasm.stamps(), wasm.limit()]).toEqual(["/a|ok", 2n ** 64n - 2n, 9]);
    expect(respond).toHaveBeenCalledWith(
      { path: "/a", headers: new Map([["accept", "text"]]) },
      true,
    );
    expect(stamp).toHaveBeenCalledWith(2n ** 64n - 1n, 2 ** 32 - 1);
  });

  test("a host function's result is checked", async () => {
    const wasm = await create({ app: { ...app, respond: () => [1] }, env });
    expect(() => wasm.request("")).toThrow(
      "app.respond(): the result[0] must be a string, got number",
    );
  });

  test("the defaults need no set-up", async () => {
    const log = jest.spyOn(console, "log").mockImplementation(() => {});
    const wasm = await create({ app, env });
    wasm.speak();
    expect(log.mock.calls).toEqual([["text"], [7], ["trace: traced", 1, 2]]);
    expect(wasm.loud("hey")).toBe("HEY!");
    const [before, elapsed, now] = [Date.now(), performance.now(), wasm.now()];
    expect(Number(now)).toBeGreaterThanOrEqual(before);
    expect(wasm.elapsed()).toBeGreaterThanOrEqual(elapsed);
    expect(wasm.random()).not.toBe((await create({ app, env })).random());
    expect(wasm.randomBytes()).not.toEqual(new Uint8Array(32));
    expect(() => wasm.fail("oh")).toThrow(/^oh at index.ts:\d+:\d+$/);
  });

  test("each default can be overridden alone", async () => {
    const abort = jest.fn(() => {
      throw new RangeError("mine");
    });
    const wasm = await create({
      app,
      env: {
        ...env,
        abort,
        "Date.now": () => 5,
        performance: { now: () => 6 },
        shout: (text) => text,
      },
    });
    expect(() => wasm.fail("oh")).toThrow(RangeError);
    expect(abort).toHaveBeenCalledWith("oh", "index.ts", expect.any(Number), expect.any(Number));
    expect([wasm.now(), wasm.elapsed(), wasm.loud("quiet"), wasm.randomBytes().length]).toEqual([
      5n,
      6,
      "quiet",
      32,
    ]);
  });

  test("a relative module is bundled from beside the file that declares it", async () => {
    expect((await create({ app, env })).words()).toBe("hello goodbye");
    expect((await create({ app, env, "./host.js": { word: () => "mine" } })).words()).toBe(
      "mine mine",
    );
  });

  test("calls nest, and survive what is thrown inside them", async () => {
    let depth = 0;
    const wasm = await create({
      app,
      env: {
        notify(message) {
          if (message === "throw") throw new Error("from the host");
          if (depth++ < 3) expect(wasm.relay("in", "ner")).toBe("innerner");
          expect(() => wasm.fail("nested")).toThrow("nested");
          expect(() => wasm.relay("throw", "")).toThrow("from the host");
          // The minimal runtime does not know the locals of the frames below, so it may not collect here.
          if (settings.options?.runtime !== "minimal") wasm.__collect();
          wasm.loud("overwrite what was freed");
        },
      },
    });
    expect(wasm.relay("out", "er")).toBe("outerer");
    expect(depth).toBe(4);
  });

  test("missing imports are named, all at once", async () => {
    await expect(create({ app: { stamp: 1 } })).rejects.toThrow(
      "Missing imports: app.respond, app.stamp (not a function), app.LIMIT, env.notify.",
    );
  });

  test("imports may be any kind of object", async () => {
    class App {
      #answer = "private";
      LIMIT = 1;
      respond() {
        return [this.#answer];
      }
      stamp() {}
    }
    const respond = () => ["given"];
    const proxy = new Proxy({}, { get: (_, name) => ({ ...app, respond })[name] });
    for (const [given, answer] of [
      [new App(), "private"],
      [Object.freeze({ ...app, respond }), "given"],
      [proxy, "given"],
    ]) {
      expect(
        (await create(Object.freeze({ app: given, env: Object.freeze(env) }))).request(""),
      ).toBe(answer);
    }
  });
});

test("imports may be a module namespace", async () => {
  const files = {
    "math.ts":
      "declare function half(value: f64): f64; export function quarter(value: f64): f64 { return half(half(value)); }",
    "host.js": "export const half = (value) => value / 2;",
    "index.js":
      'import create from "./math.ts"; import * as math from "./host.js"; export default () => create({ math });',
  };
  expect((await instantiate(project(files), { entry: "./index.js" })).quarter(10)).toBe(2.5);
});

test("an exported declaration of the host's namespace is no export", async () => {
  const source =
    "export declare namespace host { function used(): i32; function unused(): void; } export function f(): i32 { return host.used(); }";
  const wasm = await instantiate(
    project({ "index.ts": source }),
    {},
    { index: { host: { used: () => 2 } } },
  );
  expect([wasm.f(), wasm.host]).toEqual([2, undefined]);
});

test("top-level code can fail, and can call the host", async () => {
  const source = `@external("env", "name") declare function name(): string;
export const greeting = "Hi " + name();
assert(greeting.length < 9, "too long");`;
  const { default: create } = load(await build(project({ "index.ts": source })));
  expect((await create({ env: { name: () => "Ada" } })).greeting.value).toBe("Hi Ada");
  await expect(create({ env: { name: () => "Augusta Ada" } })).rejects.toThrow(
    "too long at index.ts:3:1",
  );
});

test("an import that only an overriding method uses is converted too", async () => {
  const source = `@external("env", "names") declare function names(): Set<string>;
class Base { count(): i32 { return 0; } }
class Derived extends Base { count(): i32 { return names().size; } }
export function count(): i32 { const base: Base = new Derived(); return base.count(); }`;
  const wasm = await instantiate(
    project({ "index.ts": source }),
    {},
    { env: { names: () => new Set(["a", "b"]) } },
  );
  expect(wasm.count()).toBe(2);
});

test("a memory and a table are created at their declared size, or taken as given", async () => {
  const source = "export function first(): u8 { return load<u8>(0); }";
  const options = { importMemory: true, initialMemory: 3, importTable: true, exportTable: true };
  const { default: create } = load(await build(project({ "index.ts": source }), { options }));
  const own = await create();
  expect([own.memory.buffer.byteLength, own.table.length]).toEqual([3 * 65536, 1]);
  const memory = new WebAssembly.Memory({ initial: 4 });
  new Uint8Array(memory.buffer)[0] = 77;
  expect((await create({ env: { memory } })).first()).toBe(77);
});

test("a managed global cannot be imported, and the error says what can", async () => {
  const source =
    "declare const title: string | null;\nexport function size(): i32 { return title!.length; }";
  expect(await buildError(project({ "index.ts": source }))).toMatch(
    /index.ts:1:15 .*Import a function that returns it/,
  );
});
