import { bytesOf } from "../converters/buffer.js";
import { tagOf } from "../converters/mismatch.js";
import { isInPlace } from "./copy-back.js";
import type { Copy, TrackedCopies } from "./tracked-copies.js";

interface Span {
  start: number;
  end: number;
  copy: Copy;
}

function spansByBuffer(copies: Copy[]): Iterable<Span[]> {
  const spans = new Map<ArrayBufferLike, Span[]>();
  for (const copy of copies) {
    const target = copy.target();
    if (!ArrayBuffer.isView(target) && !tagOf(target).endsWith("ArrayBuffer")) continue;
    const { buffer, byteOffset: start, length } = bytesOf(target as ArrayBufferView);
    if (!spans.has(buffer)) spans.set(buffer, []);
    if (length > 0) spans.get(buffer)?.push({ start, end: start + length, copy });
  }
  return spans.values();
}

/**
 * Throws if two `@js.inout` values share bytes and either is a copy, because writing one back would
 * overwrite the changes to the other.
 */
export function checkOverlap({ copies }: TrackedCopies): void {
  for (const spans of spansByBuffer(copies)) {
    let open: Span[] = [];
    for (const span of spans.sort((one, other) => one.start - other.start)) {
      open = open.filter(({ end }) => end > span.start);
      const clash = open.find(({ copy }) => !isInPlace(copy) || !isInPlace(span.copy));
      if (clash) {
        const [first, second] = [clash.copy.place, span.copy.place];
        const what =
          first === second ? `${first} has elements that overlap` : `${first} overlaps ${second}`;
        throw new TypeError(
          `${what}, so @js.inout would lose changes. Pass the same object, or bytes that do not overlap.`,
        );
      }
      open.push(span);
    }
  }
}
