import type { Raw, RawFunction } from "../memory/heap.js";

/** A function's type, a letter for each value: `i` is i32, `j` i64, `f` a float, `r` a reference. */
interface Signature {
  parameters: string;
  result: string;
}

/** What wasm2js made of a binary. Imports and exports go by their index: `i0`, `e0`. */
export interface Translation {
  create(imports: object): Record<string, Raw>;
  imports: { module: string; name: string; signature?: Signature }[];
  /** A global that wasm2js cannot export is reached through `e0` and, if mutable, `s0`. */
  exports: { name: string; signature?: Signature; global?: string }[];
}

const low = (value: bigint): number => Number(BigInt.asIntN(32, value));
const high = (value: bigint): number => Number(BigInt.asIntN(32, value >> 32n));
const join = (lower: number, upper: number): bigint => (BigInt(upper) << 32n) | BigInt(lower >>> 0);

/**
 * Makes a translated module look like a WebAssembly instance. wasm2js passes an i64 as two
 * arguments, and returns the upper half of an i64 through `setTempRet0`.
 */
export function instantiateTranslated(
  translation: Translation,
  imports: WebAssembly.Imports | undefined,
): WebAssembly.Exports {
  let upperHalf = 0;

  const adaptImport =
    (host: RawFunction, { parameters, result }: Signature): RawFunction =>
    (...halves) => {
      const values = [...parameters].map((type): Raw =>
        type === "j" ? join(halves.shift(), halves.shift()) : halves.shift(),
      );
      const value: Raw = host(...values);
      if (result !== "j") return value;
      upperHalf = high(value);
      return low(value);
    };

  const adaptExport = (inner: RawFunction, { parameters, result }: Signature): RawFunction => {
    if (!`${parameters}${result}`.includes("j")) return inner;
    return (...values) => {
      const halves = [...parameters].flatMap((type, index): Raw[] =>
        type === "j" ? [low(values[index]), high(values[index])] : [values[index]],
      );
      const value: Raw = inner(...halves);
      return result === "j" ? join(value, upperHalf) : value;
    };
  };

  const env: Record<string, unknown> = {
    getTempRet0: () => upperHalf,
    setTempRet0: (value: number) => (upperHalf = value),
  };
  translation.imports.forEach(({ module, name, signature }, index) => {
    const value: Raw = imports?.[module][name];
    env[`i${index}`] = signature ? adaptImport(value, signature) : value;
  });

  const inner = translation.create({ env });
  return Object.fromEntries(
    translation.exports.map(({ name, signature, global }, index) => {
      const value: Raw = inner[`e${index}`];
      if (!global) return [name, signature ? adaptExport(value, signature) : value];
      const get = adaptExport(value, { parameters: "", result: global });
      const setter: Raw = inner[`s${index}`];
      const set = setter && adaptExport(setter, { parameters: global, result: "" });
      return [name, Object.defineProperty({ valueOf: get }, "value", { get, set })];
    }),
  );
}
