const fs = require("node:fs");
const { programOf } = require("../programs/compose");
const { tryPrograms } = require("../programs/try-programs");
const { build, tryBuild } = require("../support/build");
const { project } = require("../support/project");
const { instantiate, load } = require("../support/run");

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

test("code that plain asc never compiles gets a warning and is left out, unless it is the user's own method", async () => {
  const files = {
    "node_modules/kit/index.ts":
      "export class Kit { good(): i32 { return 1; } bad(): i32 { return nope; } worse(): i32 { return this.bad(); } }",
    "index.ts": `export * from "kit";
const PORT = 80;
class Server { port: u16 = PORT; name: string = "n"; }
export function show(server: Server): string { return server.name + server.port.toString(); }`,
    "own.ts": "export class Own { bad(): i32 { return nope; } }",
  };
  const folder = project(files);
  const result = await tryBuild(folder);
  expect([result.errors, result.warnings.sort()]).toEqual([
    [],
    [
      expect.stringMatching(/index.ts:3:28 .*'port' cannot be left out.*requires an explicit cast/),
      expect.stringMatching(/kit\/index.ts:1:46 .*'Kit#bad' is left out.*Cannot find name 'nope'/),
      expect.stringMatching(/'Kit#worse' is left out/),
    ],
  ]);
  const { Kit, show } = await load(result).default();
  expect([new Kit().good(), new Kit().bad, show({ port: 1 })]).toEqual([1, undefined, "n1"]);
  expect(() => show({})).toThrow("server.port must be a number");
  expect((await tryBuild(folder, { entry: "./own.ts" })).errors.join()).toContain("TS2304");
});

test("classes may be named as the glue's own variables are", async () => {
  const names = ["pointer", "record", "storage", "step", "value", "error", "mark"];
  const wasm = await instantiate(
    project({
      "index.ts": `${names.map((name) => `class ${name} { n: i32; }`).join("\n")}
class All { ${names.map((name) => `${name}: ${name} | null;`).join(" ")} }
export function echo(all: All): All { return all; }`,
    }),
  );
  const all = Object.fromEntries(names.map((name, n) => [name, { n }]));
  expect(wasm.echo(all)).toEqual(all);
});

test("whatever passes a v128 gets a warning at its line, and the rest of the module works", async () => {
  const folder = project({
    "index.ts": `export function takes(v: v128): i32 { return i32x4.extract_lane(v, 0); }
export function gives(): v128 { return i32x4.splat(1); }
export let lanes = i32x4.splat(2);
export class Box {
  v: v128 = i32x4.splat(3);
  n: i32 = 4;
  add(other: v128): void {}
}
export function each(f: (v: v128) => void): void { f(lanes); }
@external("app", "show") declare function show(v: v128): void;
export function tell(): void { show(lanes); }
export function inside(): i32 { return takes(gives()) + takes(lanes); }`,
  });
  const result = await tryBuild(folder, { options: { enable: "simd", declaration: true } });
  expect(result.errors).toEqual([]);
  const warnings = result.warnings
    .filter((text) => !text.includes("AS112"))
    .map((text) => /index.ts:(\d+).* - \w+: (.*), because.*v128/.exec(text));
  expect(warnings.map(([, line, problem]) => `${line} ${problem}`).sort()).toEqual([
    "1 'takes' cannot be called from JavaScript",
    "10 'show' cannot be a JavaScript function",
    "2 'gives' cannot be called from JavaScript",
    "3 'lanes' cannot be used from JavaScript",
    "5 'v' cannot be used from JavaScript",
    "7 'add' cannot be called from JavaScript",
    "9 'each' cannot be called from JavaScript",
  ]);
  expect(fs.readFileSync(`${folder}/index.wasm.d.ts`, "utf8")).toContain(
    "takes(v: never): number;",
  );
  const wasm = await load(result).default({ app: { show() {} } });
  expect([wasm.inside(), JSON.stringify(new wasm.Box())]).toEqual([3, '{"n":4}']);
});
