import instantiate from "./assembly/errors";

export const wasm = await instantiate({ env: { currentYear: () => 2001 } });

export const sums = (other: import("./assembly/sums").Exports): number[] => [
  other.sum.call(null, [1, 2]),
  other.sum.apply(null, [[1, 2]]),
  other.total.call(other, new Int32Array(2), 1),
  other.total.apply(undefined, [new Int32Array(2)]),
  // @ts-expect-error a string is no array of numbers
  other.sum.call(null, "12"),
];
