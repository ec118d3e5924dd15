// wasm2js is made for C, where much is undefined behaviour that WebAssembly defines. This puts calls
// to exact versions in place of the instructions where the two differ.

interface Helper {
  name: string;
  text: string;
}

/** A saturating conversion, which wasm2js would let wrap around. */
function saturating(instruction: string): Helper {
  const [, integer, bits, float, sign] = /^(i(\d+))\.trunc_sat_(f\d+)_([su])$/.exec(
    instruction,
  ) as RegExpExecArray;
  const width = BigInt(sign === "s" ? Number(bits) - 1 : bits);
  const [least, beyond] = [sign === "s" ? -(2n ** width) : 0n, 2n ** width];
  const name = `$exact.${instruction}`;
  const when = (test: string, value: bigint): string =>
    `(if ${test} (then (return (${integer}.const ${value}))))`;
  const text = `(func ${name} (param $x ${float}) (result ${integer})
    ${when(`(${float}.ne (local.get $x) (local.get $x))`, 0n)}
    ${when(`(${float}.le (local.get $x) (${float}.const ${least}))`, least)}
    ${when(`(${float}.ge (local.get $x) (${float}.const ${beyond}))`, beyond - 1n)}
    (${integer}.trunc_${float}_${sign} (${float}.trunc (local.get $x))))`;
  return { name, text };
}

/** A division that traps on zero, where JavaScript would give 0. */
function dividing(instruction: string): Helper {
  const type = instruction.slice(0, 3);
  const name = `$exact.${instruction}`;
  const text = `(func ${name} (param $a ${type}) (param $b ${type}) (result ${type})
    (if (${type}.eqz (local.get $b)) (then (unreachable)))
    (${instruction} (local.get $a) (local.get $b)))`;
  return { name, text };
}

/** Growth that fails at the maximum, where wasm2js would go on, or at 2 GiB, where it would break. */
function growing(maximum: number): Helper {
  const name = "$exact.memory.grow";
  const text = `(func ${name} (param $pages i32) (result i32)
    (if (i32.gt_u (local.get $pages) (i32.sub (i32.const ${Math.min(maximum, 32767)}) (memory.size)))
      (then (return (i32.const -1))))
    (memory.grow (local.get $pages)))`;
  return { name, text };
}

/** Takes and gives a module in Binaryen's text format, where each instruction starts a line. */
export function makeExact(text: string, maximumPages = Infinity): string {
  const helpers = new Map<string, Helper>();
  const inexact = /^( *\()(i\d+\.trunc_sat_f\d+_[su]|i\d+\.(?:div|rem)_[su]|memory\.grow)$/gm;
  const replaced = text.replace(inexact, (_, opening: string, instruction: string) => {
    const helper =
      helpers.get(instruction) ??
      (instruction === "memory.grow"
        ? growing(maximumPages)
        : instruction.includes("trunc")
          ? saturating(instruction)
          : dividing(instruction));
    helpers.set(instruction, helper);
    return `${opening}call ${helper.name}`;
  });
  const end = replaced.lastIndexOf("\n)");
  return [replaced.slice(0, end), ...[...helpers.values()].map((helper) => helper.text), ")"].join(
    "\n",
  );
}
