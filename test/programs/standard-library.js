// Calls of everything in asc's standard library that allocates or takes a callback. Each is an
// expression that means the same in AssemblyScript and in TypeScript, and gives a string. `n` is a
// size. Every string and object is made at run time, and every callback allocates.
const SUPPORT = `
let state: i32 = 0;
function random(below: i32): i32 { state = (state * 75 + 74) % 65537; return state % below; }
function word(): string { return String.fromCharCode(65 + random(26) + 32 * random(2)) + random(1000).toString(); }
function text(n: i32): string {
  let all = "";
  for (let i = 0; i < n; i++) all += random(3) ? word().charAt(0) : " &=/%éßΩ€ab".charAt(random(11));
  return all;
}
function churn(): i32 { return word().length > 0 ? 1 : 0; }
class Box {
  name: string = word();
  toString(): string { return this.name + word().slice(9); }
}
function fill<T>(n: i32, make: () => T): T[] { const all: T[] = []; while (all.length < n) all.push(make()); return all; }
function words(n: i32): string[] { return fill<string>(n, (): string => word()); }
function boxes(n: i32): Box[] { return fill<Box>(n, (): Box => new Box()); }
function numbers(n: i32): i32[] { return fill<i32>(n, (): i32 => random(100)); }
function typed(n: i32): Int32Array { const all = new Int32Array(n); all.set(numbers(n)); return all; }
function byName(a: string, b: string): i32 {
  const x = a.toLowerCase(), y = b.toLowerCase();
  return x < y ? -1 : x > y ? 1 : 0;
}
function byBox(a: Box, b: Box): i32 { return byName(a.name, b.name); }
function isEarly(box: Box): bool { return box.name.toLowerCase() < "m"; }
function show<T>(all: T): string { for (let i = 0; i < 20; i++) churn(); return all.join("|"); }
function table(n: i32): Map<string, Box> {
  const map = new Map<string, Box>();
  for (let i = 0; i < n; i++) map.set("k" + random(n).toString(), new Box());
  for (let i = 0; i < n; i++) map.delete("k" + random(2 * n).toString());
  return map;
}
function bag(n: i32): Set<string> {
  const set = new Set<string>();
  for (let i = 0; i < n; i++) set.add("k" + random(n).toString());
  for (let i = 0; i < n; i++) set.delete("k" + random(2 * n).toString());
  return set;
}
let list: Box[] = [];
let log = "";
/** Makes the array as long as it was, and fills it only after a collection. */
function refill(n: i32): string {
  const from = list.length;
  show(words(9));
  list.length = n;
  show(words(9));
  for (let i = from; i < n; i++) list[i] = new Box();
  return show(list);
}
class Pusher { toString(): string { pushers.push(new Pusher()); return word(); } }
let pushers: Pusher[] = [];
function grow(): i32 { for (let i = 0; i < 9 && list.length < 500; i++) list.push(new Box()); return 1; }
`;

/** What only one of the languages has, under one name. */
const PAIRS = [
  ["keys", "<K, V>(map: Map<K, V>): K[]", "map.keys()", "[...map.keys()]"],
  ["values", "<K, V>(map: Map<K, V>): V[]", "map.values()", "[...map.values()]"],
  ["members", "<T>(set: Set<T>): T[]", "set.values()", "[...set]"],
  ["fixed", "<T>(all: T[]): StaticArray<T>", "StaticArray.fromArray(all)", "all"],
  ["utf8", "(s: string): string", "String.UTF8.decode(String.UTF8.encode(s))", "s"],
  ["utf16", "(s: string): string", "String.UTF16.decode(String.UTF16.encode(s))", "s"],
  ["codes", "(all: i32[]): string", "String.fromCharCodes(all)", "String.fromCharCode(...all)"],
  ["bytes", "(b: ArrayBuffer): Uint8Array", "Uint8Array.wrap(b)", "new Uint8Array(b)"],
];

const withCallbacks = (all, test, add) => [
  `show(${all}.filter((x) => ${test}))`,
  `${all}.findIndex((x) => ${test} && random(9) == 0).toString()`,
  `${all}.findLastIndex((x) => ${test} && random(9) == 0).toString()`,
  `${all}.some((x) => ${test} && random(40) == 0).toString()`,
  `${all}.every((x) => ${test} || random(40) > 0).toString()`,
  `(log = "", ${all}.forEach((x) => { log += x.toString(); }), log)`,
  ...["reduce", "reduceRight"].map((method) => `${all}.${method}${add}.toString()`),
  `show(${all}.slice(1, -1))`,
  `show(${all}.reverse())`,
  `show(${all}.copyWithin(0, 2))`,
  `${all}.toString()`,
];
const ofBoxes = (all) => [
  ...withCallbacks(all, "isEarly(x)", '<string>((sum, x) => sum + x.name, "")'),
  `show(${all}.map<string>((x) => x.name + word()))`,
  `show(${all}.sort(byBox))`,
  `show(${all}.fill(new Box(), 1))`,
  `show(${all}.concat(boxes(n)))`,
];

const CALLS = [
  ...ofBoxes("boxes(n)"),
  ...ofBoxes("fixed(boxes(n))"),
  ...withCallbacks("typed(n)", "x * churn() < 50", "<i32>((sum, x) => sum + x * churn(), 0)"),
  "show(typed(n).map((x) => x + churn()))",
  "show(typed(n).sort((x, y) => churn() * (x - y)))",
  "show(typed(n).subarray(1))",
  "show(bytes(typed(n).buffer.slice(2)))",
  "new DataView(typed(n + 1).buffer).getInt32(0, true).toString()",
  "show(words(n).sort(byName))",
  "show(words(n).sort())",
  "show(fixed(words(n)).sort(byName))",
  "show(numbers(n).sort((x, y) => churn() * (x - y)))",
  "show(numbers(n).map<bool>((x) => x < 50))",
  "show(numbers(n).map<f64>((x) => 0.5 + x))",
  "show([boxes(n), boxes(3), boxes(n)].flat())",
  "show([numbers(n), numbers(2)])",
  "(list = boxes(n), list.sort(byBox), show(list))",
  "(list = boxes(n), show(list.splice(1, n >> 1)) + refill(n))",
  "(list = boxes(n + 2), list.pop().name + list.pop().name + refill(n + 2))",
  "(list = boxes(n + 1), list.shift().name + refill(n + 1))",
  "(list = boxes(n), list.length = n >> 1, refill(n))",
  "(list = boxes(n), list.unshift(new Box()), show(list))",
  "(list = boxes(n), show(list.map<string>((x) => x.name.repeat(grow()))))",
  "(list = boxes(n), show(list.filter((x) => grow() > 0 && isEarly(x))))",
  "(list = boxes(n), list.sort((x, y) => grow() * byBox(x, y)), show(list).length > 0 ? word().slice(9) : '')",
  "(pushers = fill<Pusher>(n, (): Pusher => new Pusher()), pushers.join())",
  "show(keys(table(n))) + show(values(table(n)))",
  "show(members(bag(n)))",
  ...["encodeURIComponent", "encodeURI"].flatMap((encode) => [
    `${encode}(text(n))`,
    `${encode}("q".repeat(n) + " a&b=c d")`,
    `${encode.replace("en", "de")}(${encode}(text(n)))`,
  ]),
  ...[
    "toUpperCase()",
    "toLowerCase()",
    "concat(word())",
    "repeat(3)",
    "slice(1, -1)",
    "substring(2, 40)",
    "substr(1, 9)",
    "trim()",
    "trimStart()",
    "trimEnd()",
    "padStart(50, word())",
    "padEnd(50, word())",
    'replace("a", word())',
    'replaceAll("a", "")',
    'replaceAll("a", word().charAt(0))',
    'replaceAll(" ", word())',
    'replaceAll("b", word().repeat(40))',
    'replaceAll("", word())',
  ].map((method) => `(text(n) + "ab").${method}`),
  'word().concat("ab").at(n % 3)',
  'show(text(n).split(""))',
  'show(text(n).split(" "))',
  "utf8(text(n)) + utf16(text(n))",
  "codes(numbers(n)) + String.fromCodePoint(0x1f600 + n)",
  "`${text(n)}, ${new Box()} and ${n}: ${word()}`",
  "(n * 7919).toString(2) + (-n).toString(16) + (0.25 + n).toString()",
  "new Date(86400000 * (n % 20)).toISOString() + new Date(n).toUTCString()",
  "Symbol.keyFor(Symbol.for(word()))! + new Error(word()).toString()",
];

/** The source of a module that exports `call0(n, seed)` and so on. */
function standardLibraryProgram(language) {
  const pairs = PAIRS.map(
    ([name, signature, ...bodies]) =>
      `function ${name}${signature} { return ${bodies[language === "AssemblyScript" ? 0 : 1]}; }`,
  );
  const calls = CALLS.map(
    (call, index) =>
      `export function call${index}(n: i32, seed: i32): string { state = seed; return ${call}; }`,
  );
  return [SUPPORT, ...pairs, ...calls].join("\n");
}

module.exports = { CALLS, standardLibraryProgram };
