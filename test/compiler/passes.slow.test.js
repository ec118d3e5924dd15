// What each pass does to the code, when it runs alone. test/programs/ tries to make them go wrong.
const path = require("node:path");
const { build } = require("../support/build");
const { checkout, project } = require("../support/project");
const { execute, instantiate, load } = require("../support/run");
const { readSections } = require("../../dist/binary/sections");

/** The fixture's own functions after each of these passes, by the name of the pass. */
async function printed(fixture, passes) {
  const env = { ASC_LOADER_PASSES: passes, ASC_LOADER_PRINT: "1" };
  const { stderr, status } = await execute(
    process.execPath,
    ["scripts/show-code.js", path.join("fixtures/passes", fixture)],
    { cwd: checkout, env },
  );
  expect(status).toBe(0);
  const stages = stderr.split(/^;; After the pass "([\w-]+)"$/m);
  return (pass, pattern) => stages[stages.indexOf(pass) + 1].match(pattern)?.length ?? 0;
}

test("append and concatenation replace the calls of concat", async () => {
  const count = await printed("strings.ts", "append,concatenation");
  expect([count("append", /marksweep\/append/g), count("append", /__concat/g)]).toEqual([1, 2]);
  expect([count("concatenation", /concat3/g), count("concatenation", /__concat/g)]).toEqual([1, 0]);
});

test("known-calls copies a function for each of its callbacks", async () => {
  const count = await printed("calls.ts", "known-calls");
  expect([
    count("roots", /call \$"?calls\/both~anonymous/g),
    count("known-calls", /call \$"?calls\/both~anonymous/g),
  ]).toEqual([0, 2]);
});

test("inlining and loops leave no call of an operator, and no load of the length in the loop", async () => {
  const count = await printed("indexing.ts", "inline,inline-arrays,loops");
  expect(["roots", "inline", "inline-arrays"].map((pass) => count(pass, /#__get/g))).toEqual([
    2, 1, 0,
  ]);
  expect(["inline-arrays", "loops"].map((pass) => count(pass, /\(loop[^]*offset=12/g))).toEqual([
    1, 0,
  ]);
});

test("escapes leaves the objects that are kept, allocation inlines those, and frames pushes only on the slow path", async () => {
  const count = await printed("objects.ts", "inline,escapes,allocation");
  const inWalk = (name) =>
    new RegExp(`${name}(?<=func \\$objects/walk(?:(?!\\n \\(func )[^])*)`, "g");
  expect(["inline", "escapes", "allocation"].map((pass) => count(pass, inWalk("/__new")))).toEqual([
    5, 2, 0,
  ]);
  expect([
    count("allocation", inWalk("/findRoom")),
    count("frames", inWalk("/push1")),
    count("frames", inWalk("checkStack")),
  ]).toEqual([2, 2, 0]);
});

test("an object that stays in its function takes no memory", async () => {
  const source = `export class V { constructor(public x: f64, public y: f64) {} plus(o: V): V { return new V(this.x + o.x, this.y + o.y); } }
class Range { constructor(public from: V, public to: V) {} }
function divide(a: i32, b: i32): i32[] { return [a / b, a % b]; }
function find(n: i32): V | null { return n & 1 ? new V(n, 0) : null; }
export function carried(start: V, n: i32): V { let v = start; for (let i = 0; i < n; i++) v = v.plus(new V(1, 2)); return v; }
export function others(n: i32): f64 {
  let sum = 0.0;
  for (let i = 0; i < n; i++) {
    const parts = divide(i, 7), range = new Range(new V(i, 0), new V(1, 1)), found = find(i);
    sum += parts[0] + parts[1] + range.from.plus(range.to).x + (found ? found.x : 0);
  }
  return sum;
}
export function narrowed(n: i32): i32 { const small: i8[] = [<i8>n + 100, 1]; return small[0]; }
export function origin(): V { return new V(0, 0); }`;
  const wasm = await instantiate(project({ "index.ts": source }), {
    mode: "production",
    options: { runtime: "marksweep", exportRuntime: true },
  });
  const start = wasm.origin();
  expect([wasm.carried(start, 0) === start, wasm.others(3)]).toEqual([true, 10]);
  expect(wasm.narrowed(100)).toBe(-56);
  // New objects follow each other in memory. An empty one takes 32 bytes, and a vector 48.
  const bytesTakenBy = (run) => {
    const before = wasm.__new(0, 1);
    run();
    return wasm.__new(0, 1) - before - 32;
  };
  expect(bytesTakenBy(() => wasm.others(20))).toBe(0);
  expect(bytesTakenBy(() => expect(wasm.carried(start, 20).y).toBe(40))).toBe(48);
});

test.each(["development", "production"])(
  "in %s, appending seldom moves the string",
  async (mode) => {
    const source = `class Page { text: string = ""; get size(): i32 { return this.text.length; } }
let log = "";
const page = new Page();
export function build(n: i32): string[] {
  let local = "";
  while (local.length < 2 * n) {
    local += "ab";
    log = log + "c" + page.size.toString().slice(-1);
    page.text += log.endsWith("0") ? "-" : "+";
  }
  return [local, log, page.text];
}`;
    const options = { runtime: "marksweep", use: ["ASC_GC_STRESS=0"] };
    const wasm = await instantiate(project({ "index.ts": source }), { mode, options });
    // Copying the strings in each round would move a terabyte, and the test would run out of time.
    const n = 1e6;
    const expected = [
      "ab".repeat(n),
      "c0c1c2c3c4c5c6c7c8c9".repeat(n / 10),
      "-+++++++++".repeat(n / 10),
    ];
    expect(wasm.build(n).map((text, index) => text === expected[index])).toEqual([
      true,
      true,
      true,
    ]);
  },
);

test("a function with an instruction that no pass knows is left to asc, and still keeps its objects", async () => {
  const source = `let log = "";
export function mixed(value: externref): string {
  const kept = (7000).toString();
  const before = log;
  log += "x";
  return kept + (value ? before : "null");
}
export function add(): void { log += "y"; log += "z"; }`;
  const options = { use: ["ASC_GC_STRESS=1"], enable: "reference-types" };
  const wasm = await instantiate(project({ "index.ts": source }), { mode: "production", options });
  wasm.add();
  expect([wasm.mixed({}), wasm.mixed({}), wasm.mixed(null)]).toEqual([
    "7000yz",
    "7000yzx",
    "7000null",
  ]);
});

test("a transform's afterCompile sees the calls of plain asc, and inlining still follows", async () => {
  const files = {
    "index.ts": `function answer(): i32 { return 1; }
const all = [1, 2];
export function run(i: i32): i32 { return answer() + all[i] + all[0]; }`,
    "replace.mjs": `export default { afterCompile(module) {
  module.removeFunction("index/answer");
  module.addFunction("index/answer", 0, 2, [], module.i32.const(40));
} };`,
  };
  const options = { transform: "./replace.mjs", debug: true, limit: 0 };
  const result = await build(project(files), { mode: "production", options });
  expect((await load(result).default()).run(1)).toBe(43);
  const names = readSections(result.assets[result.binaries[0]]).find(({ name }) => name === "name");
  expect(String(Buffer.from(names.body))).not.toContain("#__get");
});

test("the inliner adds only so much to one function", async () => {
  const sizeFor = async (lines) => {
    const body = Array.from({ length: lines }, (_, i) => `t += a[${i}] + a[t & 7];`).join("\n");
    const folder = project({
      "index.ts": `export function run(a: i32[]): i32 { let t = 0;\n${body}\nreturn t; }`,
    });
    const result = await build(folder, { mode: "production", options: { limit: 0 } });
    expect((await load(result).default()).run(Array(lines).fill(1))).toBe(2 * lines);
    return result.assets[result.binaries[0]].length;
  };
  const [short, long] = await Promise.all([100, 200].map(sizeFor));
  // A line with both accesses inlined has about 100 bytes.
  expect(long - short).toBeLessThan(100 * 40);
});

test.each([false, true])(
  "the faster string functions give JavaScript's answers for each length, with fallback: %s",
  async (fallback) => {
    const source = `export function check(a: string, b: string): string {
  const maybe: string | null = a.length < 99 ? a : null;
  if (maybe == null) return "";
  const set = new Set<string>().add(maybe);
  return [a == b, a < b, set.has(b), a.includes(b)].join() + (a + b + a).slice(1) + \`\${a}|\${b}\`;
}`;
    const result = await build(project({ "index.ts": source }), {
      mode: "production",
      options: { fallback },
    });
    const wasm = await load(result, { hidden: fallback ? ["WebAssembly"] : [] }).default();
    for (let length = 0; length < 20; length++) {
      const a = "abcdefghijklmnopqrst".slice(0, length);
      for (const b of [
        a,
        a.slice(1),
        ...[...a].map((_, at) => `${a.slice(0, at)}€${a.slice(at + 1)}`),
      ])
        expect(wasm.check(a, b)).toBe(
          `${[a === b, a < b, a === b, a.includes(b)]}${(a + b + a).slice(1)}${a}|${b}`,
        );
    }
  },
);
