// Small programs that each need little, so that what one needs cannot hide what another lacks.
// See compose.js for what a piece is.
const fc = require("fast-check");
const { CROSSINGS } = require("./crossings");
const { WAITING } = require("./waiting");
const { scalar } = require("./values");

/** What a call that aborts must throw. Without `abort`, it is a trap. */
const aborts = ({ abort }, message) => (abort ? `/${message}/` : "/./");

const FIXED = {
  "static string": () => ({
    source: `const HEX# = "0123456789abcdef";
export function digit#(i: i32): i32 { return HEX#.charCodeAt(i); }`,
    check: "same(wasm.digit#(10), 97);",
  }),
  "static array": () => ({
    source: `const PRIMES#: StaticArray<u8> = [2, 3, 5];
export function prime#(i: i32): u8 { return unchecked(PRIMES#[i]); }`,
    check: "same(wasm.prime#(2), 5);",
  }),
  "raw data": () => ({
    source: `const DATA# = memory.data<i16>([1, -2]);
export function peek#(i: usize): i16 { return load<i16>(DATA# + 2 * i); }`,
    check: "same(wasm.peek#(1), -2);",
  }),
  "numbers alone": () => ({
    source: "export function wrap#(a: u8, b: i8): u8 { return a + <u8>b; }",
    check: "same(wasm.wrap#(250, 10), 4);",
  }),
  "top-level numbers": () => ({
    source: `let sum# = 0; for (let i = 1; i < 5; i++) sum# += i;
export function total#(): i32 { return sum#; }`,
    check: "same(wasm.total#(), 10);",
  }),
  "top-level allocation": () => ({
    source: `const squares# = new Map<i32, i32>(); for (let i = 0; i < 9; i++) squares#.set(i, i * i);
export function square#(i: i32): i32 { return squares#.get(i); }`,
    check: "same(wasm.square#(7), 49);",
  }),
  "top-level call of the host": () => ({
    source: `@host declare function name#(prefix: string): string;
export const greeting# = name#("Hi") + "!";`,
    host: { "name#": '(prefix) => prefix + " Ada"' },
    check: 'same(wasm.greeting#.value, "Hi Ada!");',
  }),
  "top-level code of another file": () => ({
    files: { "setup#.ts": 'export let runs = 0; runs += "abc".length;' },
    source: 'export { runs as runs# } from "./setup#";',
    exports: ["runs#"],
    check: "same(wasm.runs#.value, 3);",
  }),
  "re-exported small integers": () => ({
    files: { "bytes#.ts": "export function next(v: u8): u8 { return v + 1; }" },
    source: 'import * as bytes# from "./bytes#"; export { bytes# };',
    exports: ["bytes#"],
    check: "same(wasm.bytes#.next(255), 0);",
  }),
  "narrow globals": () => ({
    source: `export let byte#: u8; export class Narrow# { static short: i16; }
export function both#(): i32 { return <i32>byte# + <i32>Narrow#.short; }`,
    check: "wasm.byte#.value = 300; wasm.Narrow#.short = 65535; same(wasm.both#(), 43);",
  }),
  "imported constant": () => ({
    source: `@host declare const LIMIT#: u8;
export function limit#(): i32 { return LIMIT#; }`,
    host: { "LIMIT#": "300" },
    check: "same(wasm.limit#(), 44);",
  }),
  enum: () => ({
    source: "export enum Level# { Low = -1, High = Low + 3 }",
    check: 'same([wasm.Level#.High + 0, wasm.Level#[-1].length], [2, "Low".length]);',
  }),
  "only statics": () => ({
    source: "export class Sums# { static add(a: i32, b: i32): i32 { return a + b; } }",
    check: "same(wasm.Sums#.add(1, 2), 3);",
  }),
  "inherited defaults": () => ({
    files: {
      "shape#.ts": `export enum Color { Red, Blue }
const SIZE# = 4;
export class Shape { constructor(public color: Color = Color.Blue, public size: i32 = SIZE#, public tag: string = "a" + size.toString()) {} }`,
    },
    source: `import { Shape as Shape# } from "./shape#";
const SIZE# = 99;
class Middle# extends Shape# {}
export class Square# extends Middle# {}`,
    check: `const [plain, given] = [new wasm.Square#(), new wasm.Square#(undefined, undefined, "b")];
same([plain.color, plain.size, given.color, given.size], [1, 4, 1, 4]); same(plain.tag + given.tag, "a4b");`,
  }),
  "a class that only an override makes": () => ({
    source: `class Figure# { id: i32 = 1; }
class Circle# extends Figure# { r: f64 = 2; }
class Maker# { make(): Figure# { return new Figure#(); } }
class CircleMaker# extends Maker# { make(): Figure# { return new Circle#(); } }
export function figure#(): Figure# { const maker: Maker# = new CircleMaker#(); return maker.make(); }`,
    check: "untyped(wasm.figure#(), { id: 1, r: 2 });",
  }),
  "hidden subclass": () => ({
    files: {
      "animal#.ts": `export abstract class Animal { abstract legs(): u8; pairs(): i32 { return this.legs() / 2; } }`,
    },
    source: `import { Animal as Animal# } from "./animal#"; export { Animal# };
class Ant# extends Animal# { legs(): u8 { return 6; } }
export function ant#(): Ant# { return new Ant#(); }
export function count#(animal: Animal#): i32 { return animal.legs(); }`,
    exports: ["Animal#"],
    check: "const ant = wasm.ant#(); same([wasm.count#(ant), ant.legs(), ant.pairs()], [6, 6, 3]);",
  }),
  "handles as their bases": () => ({
    source: `interface Sized# { size(): i32; }
class Base# { private n: i32 = 2; twice(): i32 { return 2 * this.n; } }
class Leaf# extends Base# implements Sized# { size(): i32 { return 5; } }
export function leaf#(): Leaf# { return new Leaf#(); }
export function measure#(base: Base#, sized: Sized#): i32 { return base.twice() + sized.size(); }`,
    check: "const leaf = wasm.leaf#(); same(wasm.measure#(leaf, leaf), 9);",
  }),
  "a handle as its plain base": () => ({
    source: `class Plain# { n: i32 = 2; }
class Secret# extends Plain# { private key: i32 = 3; }
export function secret#(): Secret# { return new Secret#(); }
export function isSecret#(plain: Plain#): bool { return plain instanceof Secret#; }`,
    check: "same([wasm.isSecret#(wasm.secret#()), wasm.isSecret#({ n: 1 })], [true, false]);",
  }),
  "interface across files": () => ({
    files: { "named#.ts": "export interface Named { label(): string; }" },
    source: `import { Named as Named# } from "./named#";
export class Tag# implements Named# { label(): string { return "tag"; } }
export function labelOf#(named: Named#): string { return named.label(); }`,
    check: 'same(wasm.labelOf#(new wasm.Tag#()), "tag");',
  }),
  "statics across files": () => ({
    files: {
      "unit#.ts": `export class Unit { static made: i32 = 0; n: i32 = 1;
  static of(n: i32): Unit { Unit.made++; const one = new Unit(); one.n = n; return one; } }`,
    },
    source: `import { Unit as Unit# } from "./unit#"; export { Unit# };
export class Word# extends Unit# { static of(text: string, more: i32): i32 { return text.length + more; } }`,
    exports: ["Unit#"],
    check:
      'same([wasm.Unit#.of(3).n, wasm.Word#.of("ab", 1), wasm.Word#.made, new wasm.Word#().n], [3, 3, 1, 1]);',
  }),
  "plain class with a static": ({ named }) => ({
    source: `export class Config# { static retries: i32 = 5; port: u16; }
export function portOf#(config: Config#): u16 { return config.port; }`,
    types: named ? "const config: wasm.Config# = { port: 1 }; wasm.portOf#(config);" : "",
    check: "same([wasm.Config#.retries, wasm.portOf#({ port: 80 })], [5, 80]);",
  }),
  "hidden subclass of a built-in": () => ({
    source: `class Bytes# extends Uint8Array {}
export function bytes#(): Bytes# { return new Bytes#(64); }
export function paint#(bytes: Bytes#): string { const text = "x".repeat(20); bytes.fill(65); return text; }
export function head#(bytes: Uint8Array): u8 { return bytes[0]; }`,
    check: `const bytes = wasm.bytes#(); same(wasm.paint#(bytes), "x".repeat(20));
same([wasm.head#(bytes), wasm.head#(Uint8Array.of(1))], [65, 1]); same("dataStart" in bytes, false);`,
  }),
  "exported subclass of a built-in": () => ({
    source: "export class Tags# extends Map<u32, string> {}",
    check: `const tags = new wasm.Tags#(); same(tags.set(1, "a").set(2, "b") === tags, true);
same(tags.size, 2); same(tags.values(), ["a", "b"]); same(tags.get(2), "b");`,
  }),
  alias: () => ({
    source: `class Vec#<T> { constructor(public x: T) {} static low(n: u8): u8 { return n + 1; } twice(): T { return this.x + this.x; } }
export type Floats# = Vec#<f32>;`,
    check: "same([new wasm.Floats#(1.5).twice(), wasm.Floats#.low(255)], [3, 0]);",
  }),
  "unmanaged records": () => ({
    source: `@unmanaged class Person# { name: string = ""; }
let kept#: Person# | null = null;
export function keep#(all: Person#[]): string { kept# = all[1]; return all[0].name + "!"; }
export function recall#(): string { "x".repeat(50); return kept#!.name; }`,
    check: `same(wasm.keep#(Array.from({ length: 20 }, (_, i) => ({ name: "name" + i }))), "name0!");
same(wasm.recall#(), "name1");`,
  }),
  "allocation as a field": () => ({
    source: `class Job# { samples!: Float32Array; }
export function double#(job: Job#): void { job.samples[0] *= 2; }`,
    check: `const samples = allocate(wasm, Float32Array, 1); samples.view[0] = 2;
wasm.double#({ samples }); same(samples.view[0], 4);`,
  }),
  throw: (settings) => ({
    source:
      'export function positive#(n: i32): i32 { if (n < 0) throw new Error("negative"); return n; }',
    check: `fails(() => wasm.positive#(-1), ${aborts(settings, "negative")}); same(wasm.positive#(2), 2);`,
  }),
  "index out of range": (settings) => ({
    source: "const few# = [1, 2]; export function pick#(i: i32): i32 { return few#[i]; }",
    check: `fails(() => wasm.pick#(2), ${aborts(settings, "Index out of range")}); same(wasm.pick#(1), 2);`,
  }),
  "a trap deep in the stack": () => ({
    source: `class Link# { constructor(public n: i32) {} }
export function dive#(depth: i32, by: i32): i32 {
  const link = new Link#(1);
  return depth ? dive#(depth - 1, by) + link.n : 8 / by;
}`,
    check:
      "for (let round = 0; round < 40; round++) fails(() => wasm.dive#(200, 0), /./); same(wasm.dive#(200, 2), 204);",
  }),
  "a host function that throws": () => ({
    source: `@host declare function risky#(n: i32): void;
export function attempt#(n: i32): i32 { const text = n.toString(); risky#(n); return text.length; }`,
    host: { "risky#": '(n) => { if (n < 0) throw new Error("mine"); }' },
    check: "fails(() => wasm.attempt#(-1), /^mine$/); same(wasm.attempt#(100), 3);",
  }),
};

/** A host function with none to four parameters, with or without a result. */
const arity = fc
  .tuple(fc.array(scalar, { maxLength: 4 }), fc.option(scalar))
  .map(([makeParameters, makeResult]) => () => {
    const parameters = makeParameters.map((make, index) => make(`#p${index}`));
    const result = makeResult?.("#r");
    const call = `call#(${parameters.map(({ make }) => make)})`;
    const verify = parameters.map((parameter, index) => parameter.verify(`p${index}`)).join(" ");
    return {
      name: `import of arity ${parameters.length}`,
      source: `${[...parameters, result].map((part) => part?.source ?? "").join("")}
@host declare function call#(${parameters.map(({ type }, index) => `p${index}: ${type}`)}): ${result?.type ?? "void"};
export function relay#(): bool { ${result ? `return ${result.is(call)};` : `${call}; return true;`} }`,
      host: {
        "call#": `(${parameters.map((_, index) => `p${index}`)}) => { ${verify} notes.push("called#"); return ${result?.js ?? ""}; }`,
      },
      check: 'same(wasm.relay#(), true); same(notes.pop(), "called#");',
    };
  });

const fixed = Object.entries({ ...FIXED, ...CROSSINGS, ...WAITING }).map(
  ([name, make]) =>
    (settings) => ({
      name,
      ...make(settings),
    }),
);

module.exports = { arity, fixed };
