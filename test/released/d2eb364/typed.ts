import type { Exports, Imports } from "./assembly/index";

export const viewOf = (a: Parameters<Exports["sum"]>[0]): Int32Array => ("view" in a ? a.view : a);
export const mocked: Pick<Exports, "sum">[] = [
  { sum: (a) => viewOf(a).length },
  { sum: (a: Int32Array) => a.length },
];
export const noteWith = (imports: Imports): void => imports.log.note("text");
export const total = (wasm: Exports): ReturnType<Exports["sum"]> => wasm.sum([1, 2]);

export class Fake implements Pick<Exports, "sum"> {
  sum(): number {
    return 0;
  }
}
