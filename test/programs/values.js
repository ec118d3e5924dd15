// Values of every type, nested at random. A value knows how each side makes it and recognises it.
const fc = require("fast-check");

/**
 * Each arbitrary gives a function from a unique `id` to a value:
 *
 * - `type`, and `source` that declares `make<id>()` and `is<id>(v)` in AssemblyScript;
 * - `js`, an expression for it, and `verify(x)`, statements that throw unless `x` is it;
 * - `exports`, the names that `js` needs, and `scalar` if it is no reference.
 */
function value(id, type, { make, is, js, verify, parts = [], declare = "", ...rest }) {
  return {
    type,
    js,
    make: `make${id}()`,
    is: (operand) => `is${id}(${operand})`,
    verify: verify ?? ((x) => `same(${x}, ${js});`),
    source: `${parts.map((part) => part.source).join("")}${declare}
function make${id}(): ${type} { ${make} }
function is${id}(v: ${type}): bool { return ${is}; }`,
    ...rest,
    exports: [...parts.flatMap((part) => part.exports), ...(rest.exports ?? [])],
  };
}

const SCALARS = {
  bool: [true, false],
  i8: [-128, 127],
  u8: [255, 0],
  i16: [-32768, 5],
  u16: [65535, 1],
  i32: [-2147483648, 7],
  u32: [4294967295, 8],
  usize: [4000000000],
  i64: [-9007199254740993n, 3n],
  u64: [18446744073709551615n, 0n],
  f32: [1.5, -0.25],
  f64: [0.1, -1e300],
};

const literal = (item) => (typeof item === "bigint" ? `${item}n` : String(item));

const scalar = fc
  .constantFrom(...Object.entries(SCALARS).flatMap(([type, all]) => all.map((one) => [type, one])))
  .map(([type, item]) => (id) => {
    const [make, is] = [`return ${item};`, `v == make${id}()`];
    return value(id, type, { make, is, js: literal(item), scalar: true, hashable: true });
  });

const string = fc.constantFrom("", "a", "é世\\ud800", "long ".repeat(30)).map((text) => (id) => {
  // Made at run time, so that it is the collector's.
  const make = `return "${text}!".slice(0, -1);`;
  return value(id, "string", { make, is: `v == "${text}"`, js: `"${text}"`, hashable: true });
});

const TYPED_ARRAYS = ["Int8", "Uint8", "Uint8Clamped", "Int16", "Uint16", "Int32", "Uint32"]
  .concat("Int64", "Uint64", "Float32", "Float64")
  .map((name) => `${name}Array`);

const typedArray = fc.constantFrom(...TYPED_ARRAYS).map(
  (type) => (id) =>
    value(id, type, {
      make: `const all = new ${type}(3); all[1] = 4; all[2] = 100; return all.subarray(1);`,
      is: "v.length == 2 && v[0] == 4 && v[1] == 100",
      js: /nt64/.test(type) ? `Big${type}.of(4n, 100n)` : `${type}.of(4, 100)`,
    }),
);

const buffer = fc.constant((id) =>
  value(id, "ArrayBuffer", {
    make: "const all = new Uint8Array(2); all[1] = 9; return all.buffer;",
    is: "v.byteLength == 2 && Uint8Array.wrap(v)[1] == 9",
    js: "Uint8Array.of(0, 9).buffer",
  }),
);

const date = fc.constantFrom(0, -86400001, 1.7e12).map(
  (time) => (id) =>
    value(id, "Date", {
      make: `return new Date(${time});`,
      is: `v.getTime() == ${time}`,
      js: `new Date(${time})`,
    }),
);

/** A function from a number to a value. */
const producer = (item) =>
  item.map((inner) => (id) => {
    const part = inner(`${id}r`);
    return value(id, `Producer${id}`, {
      parts: [part],
      declare: `\ntype Producer${id} = (n: u32) => ${part.type};
function produce${id}(n: u32): ${part.type} { if (n != 4000000000) unreachable(); return ${part.make}; }`,
      make: `return produce${id};`,
      is: part.is("v(4000000000)"),
      js: `((n = 0) => (same(n, 4000000000), ${part.js}))`,
      verify: (x) => part.verify(`${x}(4000000000)`),
    });
  });

const list = (item) =>
  fc.tuple(item, fc.constantFrom("Array", "StaticArray")).map(([inner, kind]) => (id) => {
    const part = inner(`${id}e`);
    return value(id, `${kind}<${part.type}>`, {
      parts: [part],
      make: `const all = new ${kind}<${part.type}>(2); all[0] = ${part.make}; all[1] = ${part.make}; return all;`,
      is: `v.length == 2 && ${part.is("v[0]")} && ${part.is("v[1]")}`,
      js: `[${part.js}, ${part.js}]`,
      verify: (x) => `same(${x}.length, 2); ${part.verify(`${x}[1]`)}`,
    });
  });

const hashable = fc.oneof(scalar, string);

const map = (item) =>
  fc.tuple(hashable, item).map(([makeKey, inner]) => (id) => {
    const [key, part] = [makeKey(`${id}k`), inner(`${id}v`)];
    const type = `Map<${key.type}, ${part.type}>`;
    return value(id, type, {
      parts: [key, part],
      make: `const all = new ${type}(); all.set(${key.make}, ${part.make}); return all;`,
      is: `v.size == 1 && ${part.is(`v.get(${key.make})`)}`,
      js: `new Map([[${key.js}, ${part.js}]])`,
      verify: (x) => `same([...${x}.keys()], [${key.js}]); ${part.verify(`[...${x}.values()][0]`)}`,
    });
  });

const set = hashable.map((inner) => (id) => {
  const part = inner(`${id}e`);
  return value(id, `Set<${part.type}>`, {
    parts: [part],
    make: `const all = new Set<${part.type}>(); all.add(${part.make}); return all;`,
    is: `v.size == 1 && v.has(${part.make})`,
    js: `new Set([${part.js}])`,
  });
});

const record = (item) =>
  item.map((inner) => (id) => {
    const part = inner(`${id}f`);
    return value(id, `Record${id}`, {
      parts: [part],
      declare: `\nclass Record${id} { tag: u8; field${part.scalar || part.nullable ? "" : "!"}: ${part.type}; spare: string | null; }`,
      make: `const one = new Record${id}(); one.tag = 3; one.field = ${part.make}; return one;`,
      is: `v.tag == 3 && ${part.is("v.field")} && v.spare == null`,
      js: `({ tag: 3, field: ${part.js} })`,
      verify: (x) =>
        `same(${x}.tag, 3); same(${x}.spare ?? null, null); ${part.verify(`${x}.field`)}`,
    });
  });

const instance = (item) =>
  item.map((inner) => (id) => {
    const part = inner(`${id}c`);
    return value(id, `Box${id}`, {
      parts: [part],
      exports: [`Box${id}`],
      declare: `\nexport class Box${id} { constructor(public content: ${part.type}) {} }`,
      make: `return new Box${id}(${part.make});`,
      is: part.is("v.content"),
      js: `new wasm.Box${id}(${part.js})`,
      verify: (x) => `instanceOf(${x}, wasm.Box${id}); ${part.verify(`${x}.content`)}`,
    });
  });

const nullable = (item) =>
  fc.tuple(item, fc.boolean()).map(([inner, absent]) => (id) => {
    const part = inner(`${id}n`);
    if (part.scalar || part.nullable) return part;
    return value(id, `${part.type} | null`, {
      parts: [part],
      nullable: true,
      make: `return ${absent ? "null" : part.make};`,
      is: absent ? "changetype<usize>(v) == 0" : part.is("v!"),
      js: absent ? "null" : part.js,
      verify: (x) => (absent ? `same(${x}, null);` : part.verify(`present(${x})`)),
    });
  });

const leaf = fc.oneof(scalar, scalar, string, typedArray, buffer, set, date);
const around = (item) =>
  fc.oneof(
    ...[list, map, record, instance, nullable, producer].map((container) => container(item)),
  );

const anyValue = fc.oneof(leaf, around(leaf), around(around(leaf)));

module.exports = { anyValue, scalar };
