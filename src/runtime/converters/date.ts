import { type Heap, hold } from "../memory/heap.js";
import { type Converter, reference } from "./converter.js";
import { expected, Mismatch, tagOf } from "./mismatch.js";

/** `time` is the offset of the milliseconds. */
export function dateConverter(
  heap: Heap,
  time: number,
  construct: (self: 0, time: bigint) => number,
): Converter {
  return reference(
    (pointer) => new Date(Number(heap.view().getBigInt64(pointer + time, true))),
    (value) => {
      if (tagOf(value) !== "Date") throw expected("a Date", value);
      const milliseconds = (value as Date).getTime();
      if (Number.isNaN(milliseconds)) throw new Mismatch("is an invalid Date");
      return hold(heap, construct(0, BigInt(milliseconds)));
    },
  );
}
