const { asTypeScript, PAGE, port } = require("../support/advice");
const { build, tryBuild } = require("../support/build");
const { project, writeFiles } = require("../support/project");
const { load } = require("../support/run");

// Each case is the body of a function with these parameters, which returns a number unless it says otherwise.
const PARAMETERS = "p: Uint8Array, w: Uint16Array, s: Int8Array, n: number, i: i32, text: string";
const values = () => [
  Uint8Array.of(200, 255, 3, 100),
  Uint16Array.of(60000, 9000),
  Int8Array.of(-128, 100),
  255,
  -5,
  "ab",
];
const CLAMPED = "const c = new Uint8ClampedArray(1);";

const WRONG = {
  "narrow-arithmetic": [
    "return (p[0] + p[1] + p[2] + p[3]) / 3",
    `${CLAMPED} c[0] = p[0] * 2; return c[0]`,
    "const half = p[1] / 2; return half * 3",
    "return (p[1] / 2) * 3",
    `${CLAMPED} c[0] = p[2] - p[0]; return c[0]`,
    "return (p[0] << 16) | (p[1] << 8) | p[2]",
    "return p[0] >> 8",
    "const r: u8 = p[0]; return r << 8",
    "const r = p[0], g = p[1]; const sum = r + g; return sum",
    "let sum = p[0]; sum += p[1]; return sum",
    "let most = p[2]; most = p[0] + p[1]; return most",
    "return Math.abs(p[2] - p[0])",
    "return p[0] + p[3] > 250 ? 1 : 0",
    "return i < 0 ? p[0] * p[1] : 0",
    "return w[0] + w[1]",
    "return w[0] * w[0]",
    "return -p[0]",
    "return ~p[0]",
    "return s[0] - s[1]",
    "return (p[0] + p[1]) >> 1",
    "return (p[0] + p[1]) & 0xffff",
    "return (p[0] + p[1]) % 255",
    "return <i32>(p[0] + p[1])",
    "w[0] = p[0] + p[1]; return w[0]",
    "const view = new DataView(p.buffer); return view.getUint8(0) + view.getUint8(1)",
    "const bytes: u8[] = [200, 100]; return bytes[0] + bytes[1]",
    "if (p[0] > 100) return p[0] * 2; return 0",
    "string: return `${p[0] + p[1]}`",
  ],
  "integer-division": [
    "let hits = 0; hits++; return hits / text.length",
    "return Math.ceil(-i / 32)",
    "return Math.round(i / -3)",
    "return Math.floor((i / 2) * 10)",
    "const ratio = i / 2; const twice = ratio * 2; return twice",
    "const half = 1 / 2; return n * half",
    "return (i / 2) * n",
    "return i / 2 < -2.25 ? 1 : 0",
    "let sum = 0; sum += i; sum /= 2; return sum",
    "let sum = 0; sum += i / 2; return sum",
    "const out = new Float64Array(1); out[0] = p[0] / 255; return out[0]",
    "const mean: number = i < 0 ? i / 2 : 0; return mean",
  ],
  "signed-shift": [
    "return i >>> 0",
    "i32: return i >>> 0",
    "const h = (i * 31) >>> 0; return h % 1000",
    "let h = 0; h = (h * 31 + i) >>> 0; return h",
    "let h = i; h >>>= 0; return h",
    "let h: i32 = 0; h = i >>> 0; return h",
    "return i >>> 0 > 5 ? 1 : 0",
    "string: return (i >>> 0).toString(16)",
  ],
  "float-to-string": [
    "string: return `${n}px, ${n / 2}px`",
    "string: return n.toString(16)",
    "string: const x: f64 = n; return x.toString(2)",
    "string: return (n * 2).toString()",
    "string: const twice = n * 2; return `${twice}`",
    "string: const x: f64 = n / 2; return `${Math.round(x)}%`",
    "string: return `${i * 2.0}`",
    "string: const all: number[] = [n, 0.5]; return all.join(' ')",
    "string: const all = new Float64Array(2); return `${all}`",
  ],
  "untyped-array": [
    "const a = []; a.push(-1); return a[0] < 0 ? 1 : 0",
    "let a = []; a[0] = i; return a[0]",
  ],
};

const MEANT = [
  "return <u8>(p[0] + p[1])",
  "return u8(p[0] + p[1] + i)",
  "return (p[0] + p[1]) & 0xff",
  "return (p[0] * 3 + i) & 15",
  "return (p[0] + p[1]) % 256",
  "return <i32>p[0] + p[1] + p[2]",
  "return i + p[0] + p[1]",
  "return 2 * p[0] + p[1] * 300 + p[2] * 0.5",
  "const sum: u8 = p[0] + p[1]; return sum",
  "let sum: u8 = 0; sum += p[0]; sum++; return sum",
  "const a: u8 = 200, b: u8 = p[0]; return a + b",
  "u8: return p[0] * p[1] - 1",
  "p[0] = p[0] + p[1]; p[1] *= 2; p[2]++; s[0] = -s[0]; return 0",
  "const sum = p[0] + p[1]; p[2] = (sum << 1) | (p[0] >> 7); return 0",
  "store<u8>(p.dataStart, p[0] + 1); return 0",
  "return (p[0] & 15) + (p[1] >> 4) * 16",
  "return (<u16>p[0] << 8) | p[1]",
  "return 255 - p[0]",
  "const c = p[3]; return c >= 48 && c <= 57 ? c - 48 : 0",
  "const c = p[3]; if (c < 65 || c > 90) return 0; return c + 32",
  "return p[0] > p[1] ? p[0] - p[1] : p[1] - p[0]",
  `${CLAMPED} c[0] = 255 - p[0]; c[0] >>= 1; c[0] += 250; c[0]++; return c[0]`,
  "i32: return i / 2",
  "return <f64>i / 2 + i / 2.0 + n / i + 1 / 2",
  "return <f64>(i / 2) + f64(i32(i / 3))",
  "return Math.floor(text.length / 2) + Math.trunc(i / 2) + ((i / 2) | 0)",
  "const rows: i32 = i / 2; return rows",
  "const middle = p.length / 2; return p[middle] + n * middle",
  "const SIZE = 64; const half = SIZE / 2; return n * half",
  "return (i * (i - 1)) / 2",
  "return (i / 10) % 10",
  "u32: return i >>> 0",
  "const count: i32 = i >>> 0; return count",
  "return <u32>i >>> 0",
  "return (i >>> 1) + ((i & 0xffff) >>> 0) + ((i >>> 0) & 255) + (text.length >>> 0)",
  "const words = new Uint32Array(1); words[0] = i >>> 0; return words[0]",
  "string: return `${i} ${text} ${0.5} ${i64(n)}` + i.toString(16)",
  "string: const x: f64 = n; return `${x} ${x * 2}` + x.toString() + f64(n).toString()",
  "const a: i32[] = []; const b = [] as f64[]; const c = [1]; let d = [a, []]; d = []; return 0",
  "string: const sizes: Map<string, f64> = new Map(); return sizes.values().join()",
  "const addresses = []; addresses.push(p.dataStart); return 0",
];

/** One function on each line. */
function sourceOf(bodies) {
  const functions = bodies.map((each, index) => {
    const [, type = "number", body] = /^(?:(\w+): )?(.*)/.exec(each);
    return `export function f${index}(${PARAMETERS}): ${type} { ${body}; }`;
  });
  return functions.join("\n");
}

describe.each(Object.entries(WRONG))("%s", (name, bodies) => {
  const source = sourceOf(bodies);
  const answersOf = (exports) =>
    bodies.map((body, index) => [body, exports[`f${index}`](...values())]);
  const expected = answersOf(asTypeScript(source));

  test("is given once at each line whose answer is not JavaScript's", async () => {
    const result = await tryBuild(project({ "index.ts": source }));
    expect(result.errors).toEqual([]);
    const answers = answersOf(await load(result).default());
    expect(answers.filter(([, answer], index) => answer === expected[index][1])).toEqual([]);
    const lines = result.warnings.flatMap(
      (text) => new RegExp(`index.ts:(\\d+):\\d+ - ${name}: `).exec(text)?.[1] ?? [],
    );
    expect(lines.sort((a, b) => a - b).map((line) => bodies[line - 1])).toEqual(bodies);
  });

  test("shows a line that gives JavaScript's answer", async () => {
    const { exports } = await port(project(), source);
    expect(answersOf(exports)).toEqual(expected);
  });
});

test("there is no warning where the author has meant it, or where nothing differs", async () => {
  await build(project({ "index.ts": sourceOf(MEANT) }));
});

test("the manual is right about the differences that get no message", async () => {
  const section = PAGE.split("## Differences that get no message")[1].split("\n## ")[0];
  const rows = [...section.matchAll(/^\| `(.+?)` +\| `(.+?)` +\| `(.+?)` +\| `(.+?)` /gm)];
  const forms = rows.flatMap(([, wrong, gives, right, expected]) => [
    [wrong, gives],
    [right, expected],
  ]);
  const source = forms.map(
    ([code], index) =>
      `export function f${index}(a: f64[], n: f64, i: i32): string { return (${code}).toString(); }`,
  );
  const exports = await load(
    await build(project({ "index.ts": source.join("\n") }), {
      options: { disableWarning: "float-to-string" },
    }),
  ).default();
  expect(rows.length).toBeGreaterThan(5);
  expect(
    forms.map(([code], index) => [
      code,
      exports[`f${index}`]([10, 9], 3e9, -70001).replace(/\.0$/, ""),
    ]),
  ).toEqual(forms);
});

const PERCENT =
  "export function percent(hits: i32, all: i32): number {\n  return (hits / all) * 100;\n}";

test("a warning says what happens, what to write, and where to read more", async () => {
  const { warnings } = await tryBuild(project({ "index.ts": PERCENT }));
  expect(warnings.map((text) => text.slice(text.indexOf("\n") + 1))).toEqual([
    `index.ts:2:11 - integer-division: \`hits / all\` divides integers, so the fraction is lost before the result is used as a float. In JavaScript, 1 / 2 is 0.5. If you want no fraction, cast the quotient to i32.

  1 | export function percent(hits: i32, all: i32): number {
> 2 |   return (hits / all) * 100;
    |           ^^^^^^^^^^

Write:
  2 |   return (hits / f64(all)) * 100;

See node_modules/asc-loader/docs/from-typescript.md#integer-division`,
  ]);
});

test("a value is followed through a global, and each file of the project is checked", async () => {
  const { warnings } = await tryBuild(
    project({
      "index.ts": 'export * from "./scale";',
      "scale.ts":
        "const THIRD = 1 / 3;\nexport function scale<T>(x: T): f64 { return THIRD * <f64>x; }\nscale<i32>(1); scale<u8>(1);",
    }),
  );
  expect(warnings.filter((text) => text.includes("integer-division"))).toEqual([
    expect.stringContaining("scale.ts:1:15 - "),
  ]);
});

test("a package gets no warning", async () => {
  await build(
    project({ "index.ts": 'export * from "stats";', "node_modules/stats/index.ts": PERCENT }),
  );
});

test("a warning comes from the cache too, can be turned off, and leaves the binary as it is", async () => {
  const folder = project({ "index.ts": PERCENT });
  const binaryOf = ({ assets, binaries }) => assets[binaries[0]];
  const withOptions = (options) => ({ mode: "production", options: { limit: 0, ...options } });
  const first = await tryBuild(folder, withOptions());
  expect(first.warnings).toHaveLength(1);
  expect((await tryBuild(folder, withOptions())).warnings).toEqual(first.warnings);
  expect(
    (await tryBuild(folder, withOptions({ disableWarning: "signed-shift" }))).warnings,
  ).toEqual(first.warnings);
  for (const disableWarning of [
    "integer-division",
    [235, "integer-division"],
    "AS235, integer-division",
    true,
  ])
    expect(binaryOf(await build(folder, withOptions({ disableWarning })))).toEqual(binaryOf(first));
  expect(
    (await tryBuild(folder, withOptions({ disableWarning: "integer-divison" }))).errors,
  ).toEqual([expect.stringContaining("The names are narrow-arithmetic, integer-division,")]);
  writeFiles(folder, { "asconfig.json": { options: { disableWarning: ["integer-division"] } } });
  await build(folder);
});
