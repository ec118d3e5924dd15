const { build } = require("../support/build");
const { project } = require("../support/project");
const { load } = require("../support/run");

const INTEGERS = [0n, 1n, 2n, 7n, 31n, 64n, 255n, 2n ** 24n + 1n, 2n ** 31n, 2n ** 32n + 5n];
// Each of these is rounded wrongly by way of a double.
const TIES = [
  2n ** 60n + 2n ** 36n + 1n,
  2n ** 63n + 2n ** 39n + 1n,
  2n ** 54n + 3n * 2n ** 30n - 1n,
];
const WIDE = [...INTEGERS, ...TIES, 2n ** 53n + 1n, 2n ** 63n].flatMap((value) => [value, -value]);
const FLOATS = [0, 0.5, 0.9, 1.5, 2.5, 1e-40, 2 ** 31, 2 ** 31 + 1, 2 ** 32, 2 ** 40 + 0.5, 2 ** 63]
  .concat(2 ** 64, 1e30, Infinity, NaN)
  .flatMap((value) => [value, -value]);
const narrow = WIDE.map((value) => Number(BigInt.asIntN(32, value)));
const VALUES = { i32: narrow, u32: narrow, i64: WIDE, u64: WIDE, f32: FLOATS, f64: FLOATS };

const calls = (names, operands) => names.split(" ").map((name) => `${name}(${operands})`);
const operators = (list) => list.split(" ").map((operator) => `a ${operator} b`);
const EXPRESSIONS = {
  integer: [
    ...operators("+ - * / % << >>"),
    ...calls("clz ctz popcnt", "a"),
    ...calls("rotl rotr", "a, b"),
  ],
  float: [
    ...operators("+ - * /"),
    ...calls("nearest trunc ceil floor sqrt", "a"),
    ...calls("min max", "a, b"),
  ],
};
const CASES = Object.keys(VALUES).flatMap((type) => [
  ...Object.keys(VALUES).map((result) => ({ type, result, body: `<${result}>a` })),
  ...EXPRESSIONS[type[0] === "f" ? "float" : "integer"].map((body) => ({
    type,
    result: type,
    body,
  })),
]);
const source = CASES.map(
  ({ type, result, body }, index) =>
    `export function case${index}(a: ${type}, b: ${type}): ${result} { return ${body}; }`,
).join("\n");

test.each([
  ["saturating conversions", {}],
  ["trapping conversions", { disable: "nontrapping-f2i" }],
])("arithmetic gives WebAssembly's answers and traps, with %s", async (_, options) => {
  const result = await build(project({ "index.ts": source }), {
    options: { ...options, fallback: true },
  });
  const [real, translated] = await Promise.all(
    [[], ["WebAssembly"]].map((hidden) => load(result, { hidden }).default()),
  );
  const attempt = (call, ...operands) => {
    try {
      return call(...operands);
    } catch {
      return "a trap";
    }
  };
  const differences = CASES.flatMap(({ type, body }, index) =>
    VALUES[type].flatMap((a) =>
      (/\bb\b/.test(body) ? VALUES[type] : [a]).flatMap((b) => {
        const [right, got] = [real, translated].map((wasm) => attempt(wasm[`case${index}`], a, b));
        return Object.is(right, got) ? [] : `${type} ${body} of ${a}, ${b}: ${got}, not ${right}`;
      }),
    ),
  );
  expect(differences.slice(0, 20)).toEqual([]);
  const rounding = CASES.findIndex(({ type, body }) => type === "i64" && body === "<f32>a");
  expect(translated[`case${rounding}`](TIES[0], 0n)).toBe(2 ** 60 + 2 ** 37);
});

test("imports without parameters or results, whatever their names", async () => {
  const folder = project({
    "index.ts": `@external("app", "tick") declare function tick(): void;
@external("a \\" (b)", "(func $c") declare function odd(): void;
export function run(): void { tick(); odd(); tick(); }`,
  });
  const seen = [];
  const { default: create } = load(await build(folder, { options: { fallback: true } }), {
    hidden: ["WebAssembly"],
  });
  const imports = {
    app: { tick: () => seen.push(1) },
    'a " (b)': { "(func $c": () => seen.push(2) },
  };
  (await create(imports)).run();
  expect(seen).toEqual([1, 2, 1]);
});
