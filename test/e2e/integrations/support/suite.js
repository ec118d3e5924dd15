// The programs that must give the same answers under every integration.

/** The files, for a project whose sources are in `src/assembly`. */
const SUITE = {
  "asconfig.json": { options: { lib: ["./src/assembly/lib"] } },
  "src/assembly/lib/globals.ts": "export function triple(n: i32): i32 { return 3 * n; }",
  "src/assembly/divisor.ts": "export const DIVISOR = 2;",
  "src/assembly/small.ts": `import { DIVISOR } from "./divisor";
export function half(n: i32): i32 { return n / DIVISOR; }
export function unused(): void {}`,
  "src/assembly/large.ts": `import { u128 } from "as-bignum/assembly";
@external("./shout.js", "shout") declare function shout(text: string): string;
export function power(n: i32): string { return (u128.One << n).toString(); }
export function describe(values: Map<string, f64>): string { return shout(values.keys().join() + values.values().join()); }
export function scale(samples: Float32Array): void { samples[0] = <f32>triple(<i32>samples[0]); }
export class Tally { constructor(public count: i32) {} next(): i32 { return ++this.count; } }`,
  "src/assembly/shout.js": "export const shout = (text) => text.toUpperCase();",
  "src/answers.js": `import { allocate } from "asc-loader/runtime";
import createSmall, { compile } from "./assembly/small.ts";
import createLarge from "./assembly/large.ts";
import { half } from "./assembly/small.ts?named";
import createNow from "./assembly/small.ts?sync";
import createTrimmed from "./assembly/small.ts?dce=1&half";

export async function answers() {
  const [small, large, trimmed] = await Promise.all([createSmall(), createLarge(), createTrimmed()]);
  const samples = allocate(large, Float32Array, 1);
  samples.view[0] = 2;
  large.scale(samples);
  return [
    small.half(7), half(9), createNow().half(11), trimmed.half(13), "unused" in trimmed,
    (await compile()) instanceof WebAssembly.Module,
    large.power(100), large.describe(new Map([["a", 0.5]])), samples.view[0], new large.Tally(1).next(),
  ].join(" ");
}`,
};

const ANSWERS = `3 4 5 6 false true ${2n ** 100n} A0.5 6 2`;

module.exports = { ANSWERS, SUITE };
