// Two `@js.inout` values can share bytes. Writing one copy back whole would undo the changes to the
// other, so only the elements that the function has changed are written.
import { bytesOf, type TypedArrayClass } from "../converters/buffer.js";
import { tagOf } from "../converters/mismatch.js";
import { isInPlace } from "./copy-back.js";
import { conflict, type InOutCall, isBytes } from "./inout-call.js";
import type { Copy } from "./tracked-copies.js";

interface Span {
  start: number;
  end: number;
  copy: Copy;
}

const bytesNow = (copy: Copy): Uint8Array => bytesOf(copy.target() as ArrayBufferView);

/** The pairs of values that share bytes, unless the module works on both in place. */
function findOverlaps(copies: Copy[]): [Span, Span][] {
  const byBuffer = new Map<ArrayBufferLike, Span[]>();
  for (const copy of copies.filter((each) => isBytes(each.target()))) {
    const { buffer, byteOffset: start, length } = bytesNow(copy);
    if (!byBuffer.has(buffer)) byBuffer.set(buffer, []);
    if (length > 0) byBuffer.get(buffer)?.push({ start, end: start + length, copy });
  }
  const pairs: [Span, Span][] = [];
  for (const spans of byBuffer.values()) {
    let open: Span[] = [];
    for (const span of spans.sort((one, other) => one.start - other.start)) {
      open = open.filter(({ end }) => end > span.start);
      for (const other of open)
        if (!isInPlace(other.copy) || !isInPlace(span.copy)) pairs.push([other, span]);
      open.push(span);
    }
  }
  return pairs;
}

/** What the function has left in a value: each of its bytes, or -1 in an element that is unchanged. */
function findChanges(copy: Copy, copyBack: Copy["copyBack"], before: Uint8Array): Int16Array {
  const Class = Reflect.get(globalThis, tagOf(copy.target())) as TypedArrayClass;
  const size = Class.BYTES_PER_ELEMENT || 1;
  let after = bytesNow(copy);
  if (!isInPlace(copy)) {
    after = before.slice();
    const scratch = Class.BYTES_PER_ELEMENT
      ? new Class(after.buffer, 0, after.length / size)
      : after;
    copyBack({ ...copy, target: () => scratch });
  }
  const changes = new Int16Array(after.length).fill(-1);
  for (let index = 0; index < after.length; index++) {
    const first = index - (index % size);
    if (after[index] !== before[index]) changes.set(after.subarray(first, first + size), first);
  }
  return changes;
}

/** Call this once the arguments are converted. */
export function watchOverlap(call: InOutCall): void {
  const pairs = findOverlaps(call.copies);
  if (pairs.length === 0) return;
  const watched = [...new Set(pairs.flat())].map(({ copy }) => {
    const { copyBack } = copy;
    copy.copyBack = () => undefined;
    return { copy, copyBack, before: bytesNow(copy).slice() };
  });
  call.mergeOverlap = () => {
    const changes = new Map(
      watched.map(({ copy, copyBack, before }) => [copy, findChanges(copy, copyBack, before)]),
    );
    for (const [first, second] of pairs) {
      const shared = (changes.get(first.copy) as Int16Array).subarray(second.start - first.start);
      const differs = (byte: number, index: number): boolean =>
        byte >= 0 && shared[index] >= 0 && byte !== shared[index];
      if (changes.get(second.copy)?.some(differs)) throw conflict(first.copy, second.copy);
    }
    for (const [copy, changed] of changes) {
      const bytes = bytesNow(copy);
      changed.forEach((byte, index) => byte >= 0 && (bytes[index] = byte));
    }
  };
}
