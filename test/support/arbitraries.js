const fc = require("fast-check");

const integer = (min, max) => fc.integer({ min, max });
const record = (shape) => fc.record(shape, { noNullPrototype: true });
const list = (item) => fc.array(item, { maxLength: 5 });
const maybe = (item) => fc.option(item, { nil: null });
const map = (key, value) => list(fc.tuple(key, value)).map((entries) => new Map(entries));
const set = (item) => list(item).map((items) => new Set(items));

const i8 = integer(-128, 127);
const u8 = integer(0, 255);
const i16 = integer(-32768, 32767);
const u16 = integer(0, 65535);
const i32 = fc.integer();
const u32 = integer(0, 2 ** 32 - 1);
const i64 = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
const u64 = fc.bigInt({ min: 0n, max: 2n ** 64n - 1n });
// Any code units, lone surrogates among them, at lengths on both sides of the short path.
const units = (unit) =>
  fc.array(unit, { maxLength: 130, size: "max" }).map((codes) => String.fromCharCode(...codes));
const string = fc.oneof(fc.string(), units(u16), units(fc.constantFrom(0xfeff, 0xe9, 0, 0x4e2d)));
const buffer = fc.uint8Array().map((bytes) => bytes.slice().buffer);
const point = record({ x: fc.double(), y: fc.double() });
const { tree } = fc.letrec((tie) => ({
  tree: record({
    label: string,
    children: fc.oneof(
      { maxDepth: 3, depthIdentifier: "tree" },
      fc.constant([]),
      list(tie("tree")),
    ),
    next: fc.option(tie("tree"), { nil: null, maxDepth: 3, depthIdentifier: "tree" }),
  }),
}));

/** The echo functions of fixtures/values that asc's own bindings support too, and what they take. */
const sharedWithAsc = {
  echoBool: fc.boolean(),
  echoI8: i8,
  echoU8: u8,
  echoI16: i16,
  echoU16: u16,
  echoI32: i32,
  echoU32: u32,
  echoUsize: u32,
  echoI64: i64,
  echoU64: u64,
  echoF32: fc.float(),
  echoF64: fc.double(),
  echoString: string,
  echoMaybe: maybe(string),
  echoBuffer: buffer,
  echoInt8Array: fc.int8Array(),
  echoUint8Array: fc.uint8Array(),
  echoUint8ClampedArray: fc.uint8ClampedArray(),
  echoInt16Array: fc.int16Array(),
  echoUint16Array: fc.uint16Array(),
  echoInt32Array: fc.int32Array(),
  echoUint32Array: fc.uint32Array(),
  echoBigInt64Array: fc.bigInt64Array(),
  echoBigUint64Array: fc.bigUint64Array(),
  echoFloat32Array: fc.float32Array({ noNaN: true }),
  echoFloat64Array: fc.float64Array({ noNaN: true }),
  echoDoubles: fc.array(fc.double()),
  echoBools: fc.array(fc.boolean()),
  echoLongs: fc.array(u64),
  echoStrings: list(list(string)),
  echoStatic: fc.array(u16),
  echoEntries: list(record({ id: i32, name: string })),
};

const echoes = {
  ...sharedWithAsc,
  echoEverything: record({
    flag: fc.boolean(),
    tiny: i8,
    byte: u8,
    short: i16,
    word: u16,
    int: i32,
    uint: u32,
    long: i64,
    ulong: u64,
    single: fc.float(),
    double: fc.double(),
    text: string,
    maybe: maybe(string),
    bytes: maybe(fc.uint8Array()),
    buffer: maybe(buffer),
    points: list(point),
  }),
  echoTree: tree,
  echoIndex: record({
    byName: map(string, list(point)),
    tags: set(string),
    fixed: list(maybe(string)),
  }),
  echoMap: map(i64, map(string, u32)),
  echoSets: list(set(u32)),
  echoPair: record({ left: i32, right: u8 }),
};

/** Checks a property on the same values in every run. */
function forAll(arbitrary, check, numRuns = 40) {
  fc.assert(
    fc.property(arbitrary, (value) => void check(value)),
    { seed: 20260101, numRuns },
  );
}

module.exports = { echoes, forAll, sharedWithAsc };
