// Pieces for functions as values, buffers in place, and the looser forms that values may take.
// See compose.js for what a piece is.

const CROSSINGS = {
  "a callback": () => ({
    source: `export function each#(all: string[], f: (s: string, i: i32) => bool): i32 {
  let count = 0;
  for (let i = 0; i < all.length; i++) if (f(all[i] + "!", i)) count++;
  return count;
}`,
    check: 'same(wasm.each#(["a", "bb", "c"], (s, i) => s.length + i === 4), 2);',
  }),
  "a callback that is kept": () => ({
    source: `let kept#: ((n: i32) => i32) | null = null;
export function keep#(f: (n: i32) => i32): bool { const was = kept# == f; kept# = f; return was; }
export function once#(f: (n: i32) => i32): i32 { return f(1); }
export function later#(n: i32): i32 { return kept#!(n); }`,
    check: `const triple = (n = 0) => 3 * n; same([wasm.keep#(triple), wasm.keep#(triple)], [false, true]);
for (let round = 0; round < 600; round++) same(wasm.once#((n) => n + round), round + 1);
same([wasm.later#(5), Number(wasm.keep#(triple))], [15, 1]);`,
  }),
  listeners: () => ({
    source: `export class Emitter# {
  private all: ((text: string) => void)[] = [];
  on(f: (text: string) => void): void { this.all.push(f); }
  off(f: (text: string) => void): void { this.all.splice(this.all.indexOf(f), 1); }
  emit(text: string): void { for (let i = 0; i < this.all.length; i++) this.all[i](text); }
}`,
    check: `const emitter = new wasm.Emitter#(); let heard = ""; const loud = (text = "") => void (heard += text.toUpperCase());
emitter.on((text) => void (heard += text)); emitter.on(loud); emitter.emit("a"); emitter.off(loud); emitter.emit("b"); same(heard, "aAb");`,
  }),
  "a callback that calls back and throws": () => ({
    source: `export function nest#(text: string, f: (text: string) => string): string { const mine = text + "."; return mine + f(mine) + mine; }`,
    check: `same(wasm.nest#("a", (text) => wasm.nest#(text, () => "!")), "a.a..!a..a.");
fails(() => wasm.nest#("a", () => { throw new Error("mine"); }), /^mine$/); same(wasm.nest#("", (text) => text), "...");`,
  }),
  "a callback with an optional parameter": () => ({
    source:
      "export function vary#(f: (a: u8, b?: i64) => u8): i32 { return <i32>f(1) + <i32>f(2, 3); }",
    check: "same(wasm.vary#((a, b) => (b === undefined ? 256 + a : a * Number(b))), 7);",
  }),
  "a constant function": () => ({
    source: "export const twice# = (n: i32): i32 => n * 2; export let chosen# = twice#;",
    check:
      "wasm.chosen#.value = (n) => -n; same([wasm.twice#(4), wasm.twice#.value(5), wasm.chosen#(1)], [8, 10, -1]);",
  }),
  "a function for the host": () => ({
    source: `@host declare function soon#(f: (n: i32) => string): void;
function show#(n: i32): string { return n.toString(); }
export function start#(): void { soon#(show#); }`,
    host: { "soon#": "(f) => void notes.push(f(12))" },
    check: 'wasm.start#(); same(notes.pop(), "12");',
  }),
  "a host function that returns a promise": () => ({
    source: `@host declare function slow#(): i32;
export function ask#(): i32 { return slow#(); }`,
    host: { "slow#": '() => JSON.parse("true") && Object(Promise.resolve(1))' },
    check: "fails(() => wasm.ask#(), /slow#.*is a promise/);",
  }),
  "bytes in place": () => ({
    source: `export function invert#(@js.inout bytes: Uint8Array, @js.inout spare: ArrayBuffer | null = null): string {
  for (let i = 0; i < bytes.length; i++) bytes[i] = ~bytes[i];
  if (spare) Uint8Array.wrap(spare).fill(7);
  return "x".repeat(bytes.length);
}`,
    check: `const pixels = Uint8ClampedArray.of(0, 1, 2, 3), list = [5], raw = new Uint8Array(3);
same(wasm.invert#(pixels.subarray(1, 3)), "xx"); wasm.invert#(list, raw.subarray(1));
same([[...pixels], list, [...raw]], [[0, 254, 253, 3], [250], [0, 7, 7]]);`,
  }),
  "arrays in place": () => ({
    source: `export function grow#(@js.inout words: string[], @js.inout sums: StaticArray<f64>): void { words.push(words[0] + "!"); sums[0] += 1; }`,
    check:
      'const words = ["a"], sums = Float64Array.of(1); wasm.grow#(words, sums); same(words, ["a", "a!"]); same(sums[0], 2);',
  }),
  views: () => ({
    source: `@js.view export const input# = new Uint8Array(4);
export class Digest# { @js.view state: Int32Array = new Int32Array(2); sum(): i32 { return this.state[1] + input#[0]; } }
@js.view export function fresh#(): ArrayBuffer { const all = new Uint8Array(2); all[1] = 9; return all.buffer; }
export function churn#(): void { memory.grow(1); new Uint8Array(2).fill(1); }`,
    exports: ["input#", "fresh#"],
    check: `const digest = new wasm.Digest#(), state = digest.state, fresh = wasm.fresh#();
wasm.churn#(); state.view[1] = 5; wasm.input#.value.view[0] = 1;
same([digest.sum(), fresh.view[1]], [6, 9]); fresh.dispose(); fails(() => fresh.view, /disposed/);`,
  }),
  "a part of an allocation": () => ({
    source: `export function mark#(bytes: Uint8Array): void { bytes.fill(1); }
export function clear#(buffer: ArrayBuffer): i32 { Uint8Array.wrap(buffer)[0] = 9; return buffer.byteLength; }`,
    check: `const block = allocate(wasm, ArrayBuffer, 4); wasm.mark#(block.view.subarray(2));
same(wasm.clear#(block), 4); same([...block.view], [9, 0, 1, 1]);`,
  }),
  "views that lie in a memory which grows": () => ({
    source: `class Job# { input: f32[] = []; outputs: Float32Array[] = []; }
export function mix#(job: Job#, last: Float32Array): void { job.outputs[0][0] = job.input[0]; last[0] = job.input[1]; }`,
    check: `const floats = allocate(wasm, Float32Array, 3), input = new Array(300000).fill(2);
wasm.mix#({ input, outputs: [floats.view.subarray(0, 1)] }, floats.view.subarray(2)); same([...floats.view], [2, 0, 2]);`,
  }),
  "one array for two parameters in place": () => ({
    source:
      "export function add#(@js.inout a: Int32Array, @js.inout b: Int32Array): void { a[0] += 1; b[0] += 10; }",
    check: `const ints = new Int32Array(2); wasm.add#(ints, ints); same(ints[0], 11);
wasm.add#(ints, ints.subarray(1)); same([...ints], [12, 10]);
fails(() => wasm.add#(ints, ints.subarray(0, 1)), /overlaps/);`,
  }),
  "an allocation that a callback disposes of": () => ({
    source: `export function late#(@js.inout values: i32[], f: () => void): string { f(); values.fill(-1); return "y".repeat(32); }
export function first#(values: Int32Array): i32 { return values[0]; }`,
    check: `const ints = allocate(wasm, Int32Array, 16); same(wasm.late#(ints, () => ints.dispose()), "y".repeat(32));`,
  }),
  "records and a date in place": () => ({
    source: `class Spot# { x: i32; }
export function shift#(@js.inout spots: Spot#[], @js.inout when: Date): void { spots.reverse(); spots[0].x++; when.setTime(5); }`,
    check: `const spot = { x: 1, name: "mine" }, spots = [{ x: 0, name: "" }, spot], when = new Date(0);
wasm.shift#(spots, when); same([spots[0] === spot], [true]); same([spot.x, when.getTime()], [2, 5]);`,
  }),
  "wrappers behind a proxy, and disposed": () => ({
    source:
      "export class Tally# { n: i32; label!: string; bump(other: Tally#): i32 { return ++this.n + other.n; } }",
    check: `const tally = new Proxy(new wasm.Tally#(), {}); same(tally.bump(tally), 2); same(JSON.stringify(tally), '{"n":1}');
tally[Symbol.dispose](); same(JSON.stringify(tally), "{}"); fails(() => same(tally.n, 1), /disposed/);`,
  }),
  "a callback under a wider type": () => ({
    source: `class Base# { private id: i32; }
class Derived# extends Base# {}
export function widen#(f: (n: i32) => Derived# | null): (n: i32) => Base# | null { return changetype<(n: i32) => Base# | null>(f); }`,
    check: 'same(wasm.widen#((n) => (notes.push(`${n}`), null))(3), null); same(notes.pop(), "3");',
  }),
  "fields that every object inherits": () => ({
    source: `class Odd# { valueOf: i32 = 4; hasOwnProperty: string | null; }
export function odd#(odd: Odd#): i32 { return odd.valueOf + (odd.hasOwnProperty ? 1 : 0); }`,
    check: 'same([wasm.odd#({}), wasm.odd#({ valueOf: 1, hasOwnProperty: "" })], [4, 2]);',
  }),
  "a shared buffer": () => ({
    source: "export function size#(buffer: ArrayBuffer): i32 { return buffer.byteLength; }",
    check:
      'if (typeof SharedArrayBuffer === "function") same(wasm.size#(new SharedArrayBuffer(3)), 3);',
  }),
  "looser forms": () => ({
    source: `export function sizes#(a: i32[], b: Float32Array, c: ArrayBuffer, d: StaticArray<u64>): f64 {
  return <f64>a[1] + <f64>b[0] + <f64>c.byteLength + <f64>Uint8Array.wrap(c)[0] + <f64>d[0];
}`,
    check:
      "same(wasm.sizes#(Int16Array.of(0, 1), [0.5], Uint8Array.of(9, 20, 9).subarray(1, 2), BigUint64Array.of(100n)), 122.5);",
  }),
  "fields with initializers": () => ({
    files: { "base#.ts": "const PORT: u16 = 80; export class Base { port: u16 = PORT; }" },
    source: `import { Base as Base# } from "./base#";
class Server# extends Base# { host: string = "h" + this.port.toString(); tags: string[] | null = ["t"]; id: i32; }
export function address#(server: Server#): string { return server.host + (server.tags ? server.tags![0] : "-"); }`,
    check:
      'same([wasm.address#({ id: 1 }), wasm.address#({ id: 1, port: 8, tags: null })], ["h80t", "h8-"]);',
  }),
  "an object that is held twice": () => ({
    source: `class Node# { left: Node# | null; right: Node# | null; }
export function shared#(node: Node#): Node# | null { return node.left === node.right ? node : null; }`,
    check: `let node = {}; for (let depth = 0; depth < 40; depth++) node = { left: node, right: node };
const back = present(wasm.shared#(node)); same(back.left === back.right, true);`,
  }),
};

module.exports = { CROSSINGS };
