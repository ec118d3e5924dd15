import type { Toolchain } from "../asc/toolchain.js";

/** Binaryen's C API. Modules, functions, expressions and names are addresses. */
export type BinaryenApi = Record<`_Binaryen${string}`, (...values: number[]) => number>;

export function apiOf({ binaryen }: Toolchain): BinaryenApi {
  return binaryen as unknown as BinaryenApi;
}
