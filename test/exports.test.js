const { programOf } = require("./programs/compose");
const { tryPrograms } = require("./programs/try-programs");
const { build, tryBuild } = require("./support/build");
const { project } = require("./support/project");
const { instantiate, load } = require("./support/run");

test("pieces that fail only in certain settings work in those", async () => {
  const programs = [
    programOf("static string"),
    programOf("static string", { mode: "production" }),
    programOf("only statics", { abort: false }),
    programOf("plain class with a static", { named: true }),
    programOf("unmanaged records", { collector: "a whole cycle" }),
    programOf("hidden subclass of a built-in", { collector: "a whole cycle" }),
    programOf("a class that only an override makes", { dce: true }),
  ];
  expect(await tryPrograms(programs, { askEvery: 1 })).toEqual([]);
});

test("an alias that cannot be a class gets a warning at its line, and one of a number is only a type", async () => {
  const result = await tryBuild(
    project({
      "index.ts": `class Vec<T> { constructor(public x: T) {} }
export type V = Vec<f32>;
export type Again = V;
export type Open<T> = Vec<T>;
export type Names = Map<u32, string>;
export type Id = u32;
export function unit(): Vec<f32> { return new Vec<f32>(1); }`,
    }),
  );
  expect([result.errors, result.warnings]).toEqual([
    [],
    [
      expect.stringMatching(
        /index.ts:4:13 .*'Open' cannot be a class in JavaScript: it is generic/,
      ),
      expect.stringMatching(/index.ts:5:13 .*'Names' cannot be a class.*extends it/),
    ],
  ]);
  const { V, Again, unit } = await load(result).default();
  expect([unit() instanceof V, Again === V, V.name, unit().x]).toEqual([true, true, "V", 1]);
});

test("the glue names no export that a transform has removed", async () => {
  const folder = project({
    "index.ts": `export function kept(): string { return "here"; }
export function gone(): string { return ""; }
export const GONE = 1;
export class Pair { left(): i32 { return 1; } right(): i32 { return 2; } }`,
    "remove.js": `module.exports = class { afterCompile(module) {
      for (const name of ["gone", "GONE", "Pair#right"]) module.removeExport(name);
    } };`,
  });
  const wasm = await instantiate(folder, { options: { transform: "./remove.js" } });
  expect([wasm.kept(), new wasm.Pair().left()]).toEqual(["here", 1]);
  expect(["gone" in wasm, "GONE" in wasm, "right" in new wasm.Pair()]).toEqual([
    false,
    false,
    false,
  ]);
});

test("a load error gives its reason, and not the whole of a data: URL", async () => {
  const { default: create, url } = load(
    await build(project({}, { fixture: "basic" }), {
      entry: "./greet.ts",
      options: { limit: true },
    }),
  );
  const { message } = await create({}, { source: url.slice(0, -40) }).catch((error) => error);
  expect(message).toMatch(/^Cannot load data:application\/wasm;base64,….*: CompileError/);
  expect(message.length).toBeLessThan(300);
});
