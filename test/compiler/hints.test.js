// Each example is TypeScript that asc refuses. Following the messages has to give JavaScript's answer.
const { asTypeScript, port } = require("../support/advice");
const { tryBuild } = require("../support/build");
const { project } = require("../support/project");

const PARAMETERS = "a: number[], n: number, text: string, p: Uint8Array";
const values = () => [[1.5, 0.25, 4.75, 0.5], 3, "to be or to", Uint8Array.of(200, 255, 3)];
const f = (type, body, before = "") =>
  `${before}\nexport function f(${PARAMETERS}): ${type} {\n  ${body}\n}`;
const POINT = "class Point { x: number = 0; y: number = 0; }";

// The name, asc's code, the source, and what a reader does about a hint that is only words.
// prettier-ignore
const EXAMPLES = [
  ["[] with a string", "TS2322", f("string", 'const all = []; all.push(text); return all.join("-");')],
  ["[] with a fraction", "AS200", f("number", "const all = []; all.push(1); all.push(a[0]); return all[1];")],
  ["[] that is returned", "TS2322", f("number[]", "const all = []; all.push(1); return all;")],
  ["Array(n)", "AS234", f("number", "const all = Array(2); all[0] = a[0]; return all[0];")],
  ["new Array(n)", "TS1140", f("number[]", "return new Array(2).fill(0);")],
  ["new Set and new Map", "TS1140", f("number", "const seen = new Set<string>(), counts = new Map(); counts.set(text, 0.5); seen.add(text); return counts.get(text) + seen.size;")],
  ["return types", "TS1110", f("string", "touch(a); return isBig(n) ? name(text) : name(text + half(n));", "function half(x: number) { return x / 2; }\nfunction name(x: string) { return `<${x}>`; }\nfunction isBig(x: number) { return x > 5; }\nfunction touch(x: number[]) { x[0] = 1; }")],
  ["the result of an arrow function", "TS1110", f("number", "return twice(n);", "const twice = (x: number) => x * 2;")],
  ["parameter types", "TS1110", f("number", "return g(a, text, n);", "function g(list, word, x, scale = 2): number {\n return list[0] + word.charCodeAt(0) + x / scale; }")],
  ["fields and variables", "TS1110", f("number", "let x; x = n; const c = new C(); c.sum += x / 2; return c.sum;", "class C { sum = 0; name = 'c'; }")],
  ["an index", "AS200", f("number", "return a[n] + a[Math.floor(n / 2)];")],
  ["a length", "AS200", f("number", "return new Float64Array(n).length + text.slice(n).length;")],
  ["an operand of &", "TS2365", f("number", "const big = n * 2e9; return (big & 255) + (big | 0) + (p[0] & n);")],
  ["an operand of a shift", "TS2469", f("number", "let x = n * 2e9; x >>= 1; return x + (n << 1) + ~n;")],
  ["the count of a shift", "AS200", f("number", "const count = text.length; return p[0] << count;")],
  ["let sum = 0", "AS200", f("number", "let sum = 0;\nfor (let i = 0; i < a.length; i++) sum += a[i];\nreturn sum;")],
  ["let most = a.length", "AS200", f("number", "let most = a.length; most = Math.max(most, a[2]); return most;")],
  ["let most = p[0]", "AS200", f("number", "let most = p[0]; most = text.length * 100; return most;")],
  ["an array of zeros", "AS200", f("number[]", "const sums = [0, 0]; sums[1] += a[0]; return sums;")],
  ["reduce from 0", "AS200", f("number", "return a.reduce((sum, x) => sum + x, 0);")],
  ["a comparator", "AS200", f("number[]", "return a.sort((x, y) => y - x);")],
  ["a clamped store", "AS200", f("Uint8ClampedArray", "const c = new Uint8ClampedArray(4); c[0] = n * 99; c[1] = a[2]; c[2] = a[3]; c[3] = 9; c[3] *= a[0] + 0.1; return c;")],
  ["a wrapping store", "AS200", f("Uint8Array", "p[0] = -a[0]; p[1] = n * 1e10 + 7; return p;")],
  ["a store as f32", "AS200", f("Float32Array", "const out = new Float32Array(2); out[0] = n / 7; out[1] = a.length / text.length; return out;")],
  ["a signed comparison", "TS2365", f("boolean", "const limit = text.length * 30; return p[0] < limit;")],
  ["a signed comparison of a quotient", "TS2365", f("number", "const third = p[0] / 3, limit = text.length * 6; return third > limit ? third : 0;")],
  ["a number after a string", "TS2322", f("string", 'return text + n + " " + a.length;')],
  ["a number before a string", "TS2365", f("string", 'return n + "px" + String(n);')],
  ["Number()", "AS234", f("number", 'return Number("2.5");')],
  ["a closure in a callback", "AS100", f("number[]", "return a.map<number>((x) => x * n);"),
    ["Write a `for` loop over `a` in place of `map`", /return a.map.*/, "const out: number[] = []; for (let i = 0; i < a.length; i++) out.push(a[i] * n); return out;"]],
  ["a closure in an inner function", "AS100", f("number", "function twice(): number { return 2 * n; } return twice();"),
    ["Pass `n` as a parameter", /twice\(\)(.*)twice\(\)/, "twice(n: number)$1twice(n)"]],
  ["a tuple", "TS1110", f("[number, number]", "return [a[0], n];")],
  ["a tuple of two types", "TS1110", f("number", "return g(text)[1];", "function g(x: string): [string, number] { return [x, 0.5]; }"),
    ["write its values as `{ item0: …, item1: … }`", /\[x, 0.5\]([^]*)\[1\]/, "{ item0: x, item1: 0.5 }$1.item1"]],
  ["destructuring an array", "TS1003", f("number", "const [x, , z] = a;\nlet [u, v] = [n, text.length];\nconst [first] = a.slice(1);\nconst [other] = a.slice(2);\nreturn x + z + u + v + first + other;")],
  ["destructuring an object", "TS1003", f("number", "const point: Point = { x: n, y: 2 };\nconst { x, y: up } = point;\nreturn x / up + g(point);", `${POINT}\nfunction g({ x, y }: Point): number { return x - y; }`)],
  ["destructuring in a loop", "TS1003", f("number", "const m = new Map<string, number>(); m.set(text, n); let sum = 0.0;\nfor (const [key, value] of m) sum += key.length * value;\nfor (const [k, x] of a.entries()) {\nsum += k * x; }\nreturn sum;")],
  ["a swap", "TS2540", f("number[]", "if (n > 0) [a[0], a[1]] = [a[1], a[0]];\nreturn a;")],
  ["for…of", "AS100", f("string", 'let out = "";\nfor (const word of text.split(" ")) {\nfor (const c of word) out = c + out;\n}\nreturn out;')],
  ["for…of over a Set", "AS100", f("number", "const seen = new Set<number>(); seen.add(n); let sum = 0.0;\nfor (const x of seen) sum += x;\nreturn sum;")],
  ["spread in an array", "AS100", f("number[]", "const copy = [...a]; copy.push(...a); return [n, ...copy, 1];")],
  ["spread in Math.max", "TS2554", f("number", "return Math.max(...a) - Math.min(...a);")],
  ["a union of strings", "AS100", f("string", 'const side: Side = n > 0 ? "left" : "right"; return side;', 'type Side = "left" | "right" | "top";')],
  ["a union with undefined", "AS100", f("number", "return g(text);", "function g(x: string | undefined): number { return x ? x.length : 0; }")],
  ["a union of two types", "AS100", f("string", "return g(text) + g(a.length);", "function g(x: string | i32): string { return x.toString(); }"),
    ["or a generic one", "g(x: string | i32)", "g<T>(x: T)"]],
  ["a number or null", "AS204", f("number", "const x: number | null = n > 5 ? n : null; return x == null ? 0 : x;"),
    ["such as `NaN`", /\| null(.*)null(.*)x == null/, "$1NaN$2isNaN(x)"]],
  ["optional parameters", "AS215", f("number", "return g() + g(n, text);", "function g(x?: number, y?: string): number { return (x || 7) + (y ? y.length : 0); }")],
  ["an optional field", "AS219", f("number", "return new C().size || 2;", "class C { size?: number; }")],
  ["try", "AS100", f("number", "try { return g(-n); } catch (error) { return 0; }", 'function g(x: number): number { if (x < 0) throw new Error("negative"); return x; }'),
    ["Test for the failure first", /try.*/, "return -n < 0 ? 0 : g(-n);"]],
  ["Record", "TS2304", f("number", 'const counts: Record<string, number> = {};\nconst words = text.split(" ");\nfor (let i = 0; i < words.length; i++) counts[words[i]] = (counts[words[i]] || 0) + 1;\nreturn counts["to"] + (counts["not"] || 0.5);')],
  ["an index signature", "TS1110", f("number", "const sizes: { [name: string]: number } = {};\nsizes[text] = n;\nsizes[text] += 0.5;\nreturn sizes[text];")],
  ["an object literal", "TS2322", f("string", "const item = { name: text, size: n }; return item.name.repeat(item.size);")],
  ["an object type", "TS1110", f("{ low: number, high: number }", "return { low: a[1], high: a[2] };")],
  ["an alias of an object type", "TS1110", f("Box", "return { width: n, label: text };", "type Box = {\n  width: number;\n  label: string;\n};")],
  ["an interface", "AS100", f("Size", "return { width: n };", "interface Size { width: number }")],
  ["map without its type", "TS1140", f("string", 'const lengths = text.split(" ").map((word) => word.length / 4.0);\nreturn lengths.map((x) => `<${x}>`).join("");')],
  ["Math.min with more arguments", "TS2554", f("number", "return Math.min(n, a[0], a[1], a[2]) + Math.hypot(n, 4, 12);")],
  ["push with more arguments", "TS2554", f("number[]", "a.push(n, 1, 2); return a;")],
  ["a fixed regular expression", "AS100", f("string", 'return text.replace(/to/g, "2");')],
  ["a regular expression", "AS100", f("boolean", "return /^t|\\$&/.test(text);"), ["In place of `/^t|\\$&/`, use `indexOf`, `startsWith`", "/^t|\\$&/.test(text)", 'text.startsWith("t")']],
  ["??", "TS1109", f("number", "const m = new Map<string, number>(); return m.get(text) ?? n;")],
  ["find", "TS2339", f("number", "return a.find((x) => x > 2);"), ["Use `findIndex`", /a.find(.*);/, "a[a.findIndex$1];"]],
];

test.each(EXAMPLES.map(([name, code, source, ...byHand]) => ({ name, code, source, byHand })))(
  "$name",
  async ({ code, source, byHand }) => {
    const { rounds, exports } = await port(project(), source, byHand);
    const hinted = new RegExp(` - ${code}: [^]*\\n\\nHint: [^]*\\n\\nSee \\S*from-typescript.md#`);
    expect(rounds[0]).toContainEqual(expect.stringMatching(hinted));
    expect(exports.f(...values())).toEqual(asTypeScript(source).f(...values()));
  },
);

test("a hint follows asc's own message and frame", async () => {
  const source =
    "export function sum(a: f64[]): f64 {\n  let sum = 0;\n  sum += a[0];\n  return sum;\n}";
  const { errors } = await tryBuild(project({ "index.ts": source }));
  expect(errors.map((text) => text.slice(text.indexOf("\n") + 1))).toEqual([
    `index.ts:3:10 - AS200: Conversion from type 'f64' to 'i32' requires an explicit cast.

  2 |   let sum = 0;
> 3 |   sum += a[0];
    |          ^^^^

Hint: \`sum\` is an integer, because it starts as \`0\`. Make it a float. A cast here would drop the fraction.

Write:
  2 |   let sum = 0.0;

See node_modules/asc-loader/docs/from-typescript.md#fractions-in-integers`,
  ]);
});
