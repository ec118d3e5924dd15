// wasm2js was written for C programs, and gives other results than WebAssembly where C's behaviour
// is undefined. This replaces those instructions with calls of functions that behave as WebAssembly
// does.
import { readBodies, replaceInstructions, scanBody } from "../../binary/code.js";
import { prefixed } from "../../binary/instructions.js";
import { readEntries, SectionId } from "../../binary/sections.js";
import { ignore, readLimits } from "../../binary/types.js";
import type { Binaryen } from "../asc/types.js";

type Integer = "i32" | "i64";
type Sign = "s" | "u";

/** A conversion to an integer, which wasm2js would let wrap around. It saturates, or else traps. */
function truncating(integer: Integer, float: string, sign: Sign, saturates: boolean): string {
  const width = BigInt((integer === "i32" ? 32 : 64) - (sign === "s" ? 1 : 0));
  const [least, beyond] = [sign === "s" ? -(2n ** width) : 0n, 2n ** width];
  const when = (test: string, bound: string, value: bigint): string =>
    `(if (${float}.${test} (local.get $x) ${bound})
      (then ${saturates ? `(return (${integer}.const ${value}))` : "(unreachable)"}))`;
  return `(func (param $x ${float}) (result ${integer})
    (local.set $x (${float}.trunc (local.get $x)))
    ${when("ne", "(local.get $x)", 0n)}
    ${when("lt", `(${float}.const ${least})`, least)}
    ${when("ge", `(${float}.const ${beyond})`, beyond - 1n)}
    (${integer}.trunc_${float}_${sign} (local.get $x)))`;
}

/** A division that traps on zero and on overflow, where JavaScript would give a number. */
function dividing(type: Integer, operation: string): string {
  const least = -(2n ** (type === "i32" ? 31n : 63n));
  const overflow = `(if (i32.and
    (${type}.eq (local.get $a) (${type}.const ${least})) (${type}.eq (local.get $b) (${type}.const -1)))
    (then (unreachable)))`;
  return `(func (param $a ${type}) (param $b ${type}) (result ${type})
    (if (${type}.eqz (local.get $b)) (then (unreachable)))
    ${operation === "div_s" ? overflow : ""}
    (${type}.${operation} (local.get $a) (local.get $b)))`;
}

/**
 * An i64 as an f32, which wasm2js would round twice, by way of a double. The bits that a double has
 * no room for are folded into its lowest one first, which is all that the rounding needs of them.
 */
function narrowing(sign: Sign): string {
  return `(func (param $x i64) (result f32) (local $negative i32) (local $size f32)
    ${sign === "s" ? "(local.set $negative (i64.lt_s (local.get $x) (i64.const 0)))" : ""}
    (if (local.get $negative) (then (local.set $x (i64.sub (i64.const 0) (local.get $x)))))
    (if (i64.ge_u (local.get $x) (i64.const ${2n ** 53n})) (then (local.set $x (i64.and
      (i64.or (local.get $x) (i64.add (i64.and (local.get $x) (i64.const 2047)) (i64.const 2047)))
      (i64.const -2048)))))
    (local.set $size (f32.demote_f64 (f64.convert_i64_u (local.get $x))))
    (select (f32.neg (local.get $size)) (local.get $size) (local.get $negative)))`;
}

/** Growth that fails at the maximum, where wasm2js would go on, or at 2 GiB, where it would break. */
function growing(maximum: number): string {
  return `(func (param $pages i32) (result i32)
    (if (i32.gt_u (local.get $pages) (i32.sub (i32.const ${Math.min(maximum, 32767)}) (memory.size)))
      (then (return (i32.const -1))))
    (memory.grow (local.get $pages)))`;
}

/** The text of each replacement function, by the opcode that it replaces. */
function replacementFunctions(maximumPages: number): Map<number, string> {
  const functions = new Map([
    [0x40, growing(maximumPages)],
    [0xb4, narrowing("s")],
    [0xb5, narrowing("u")],
  ]);
  for (const [integer, division, trapping, saturating] of [
    ["i32", 0x6d, 0xa8, prefixed(0xfc, 0)],
    ["i64", 0x7f, 0xae, prefixed(0xfc, 4)],
  ] as const) {
    ["div_s", "div_u", "rem_s", "rem_u"].forEach((operation, index) =>
      functions.set(division + index, dividing(integer, operation)),
    );
    for (let index = 0; index < 4; index++) {
      const [float, sign] = [index < 2 ? "f32" : "f64", index % 2 ? "u" : "s"] as const;
      functions.set(trapping + index, truncating(integer, float, sign, false));
      functions.set(saturating + index, truncating(integer, float, sign, true));
    }
  }
  return functions;
}

/** The binary must not import its memory. */
export function fixWasm2jsDifferences(binaryen: Binaryen, binary: Uint8Array): Uint8Array {
  const [memory] = readEntries(binary, SectionId.memory, (reader) => readLimits(reader, ignore));
  const functions = replacementFunctions(memory?.maximum ?? Infinity);
  const used = new Set<number>();
  for (const body of readBodies(binary))
    scanBody(body, (opcode) => functions.has(opcode) && used.add(opcode));

  const texts = [...used].map((opcode) => functions.get(opcode));
  const library = binaryen.parseText(`(module (memory 1) ${texts.join("\n")})`);
  try {
    return replaceInstructions(binary, [...used], library.emitBinary());
  } finally {
    library.dispose();
  }
}
