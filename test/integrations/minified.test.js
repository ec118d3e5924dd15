// A minifier treats a runtime function that a bundle calls only once unlike one that it calls often.
const { project } = require("../support/project");
const { instantiate } = require("../support/run");

const MINIFIED = { mode: "production", optimization: { minimize: true }, options: { limit: true } };

test.each(["web", "node"])("strings and `abort` for the %s target", async (target) => {
  const folder = project({
    "index.ts":
      'export function echo(text: string): string { if (!text.length) throw new Error("empty"); return text; }',
  });
  const { echo } = await instantiate(folder, { ...MINIFIED, target, output: { publicPath: "/" } });
  for (const length of [1, 47, 48, 49, 96, 97, 70_000]) {
    for (const text of ["é".repeat(length), "\ud800".repeat(length), `\ufeff${"x".repeat(length)}`])
      expect(echo(text)).toBe(text);
  }
  expect(() => echo("")).toThrow("empty at index.ts:1:");
});

test("a receiver outlives its wrapper until its method returns", async () => {
  const folder = project({
    "index.ts": `@external("env", "visit") declare function visit(): void;
      export class Base { constructor(public x: i32) {} run(): i32 { return 0; } plain(): i32 { churn(); return this.x; } }
      export class Sub extends Base { run(): i32 { churn(); return this.x; } }
      export function make(x: i32): Base { return new Sub(x); }
      function churn(): void { visit(); __collect(); __collect(); for (let i = 0; i < 99; i++) kept.push(new Sub(-1)); }
      const kept: Base[] = [];`,
  });
  let object;
  const { Base, make } = await instantiate(folder, MINIFIED, {
    env: { visit: () => object[Symbol.dispose]() },
  });
  for (const method of ["run", "plain"]) {
    object = make(7);
    expect(Base.prototype[method].call(object)).toBe(7);
    expect(() => object[method]()).toThrow("this was disposed");
  }
});
