// Takes the place of calls in asc's standard library that can use freed memory. `repairs/` lists
// where. A local that is never read keeps its object alive until the function returns.
import { Runtime } from "../shared/runtime";
import { SORT } from "../util/sort";
import { joinReferenceArray } from "../util/string";
import { OBJECT_MAXSIZE } from "../rt/common";

@inline const COLLECTS = ASC_RUNTIME == Runtime.Incremental;

/**
 * While asc sorts, an element can be only in its unmanaged buffer or in a local, and it comes back
 * with no write barrier. So a copy holds the elements, and each is linked again afterwards.
 */
export function sortArray<T>(array: Array<T>, data: usize, length: i32, compare: (a: T, b: T) => i32): void {
  // The comparator may make the array grow, which gives it a new buffer.
  const buffer = changetype<ArrayBuffer>(data);
  if (COLLECTS && isManaged<T>()) {
    if (length < 2) return;
    const copy = changetype<Array<T>>(__newArray(length, alignof<T>(), idof<Array<T>>(), data));
    SORT<T>(data, length, compare);
    linkAll(changetype<usize>(array), data, length);
  } else SORT<T>(data, length, compare);
}

export function sortStaticArray<T>(array: StaticArray<T>, data: usize, length: i32, compare: (a: T, b: T) => i32): void {
  if (COLLECTS && isManaged<T>()) {
    if (length < 2) return;
    const copy = changetype<StaticArray<T>>(__newBuffer(<usize>length << alignof<T>(), idof<StaticArray<T>>(), data));
    SORT<T>(data, length, compare);
    linkAll(data, data, length);
  } else SORT<T>(data, length, compare);
}

function linkAll(parent: usize, data: usize, length: i32): void {
  for (let i = 0; i < length; i++) __link(parent, load<usize>(data + (<usize>i << alignof<usize>())), true);
}

/** An element's `toString` may make the array grow, or remove elements from its new buffer. */
export function joinArray<T>(array: Array<T>, data: usize, length: i32, separator: string): string {
  if (COLLECTS && isManaged<T>() && !isString<T>()) {
    const copy = changetype<Array<T>>(__newArray(length, alignof<T>(), idof<Array<T>>(), data));
    const buffer = changetype<ArrayBuffer>(data);
    return joinReferenceArray<T>(data, length, separator);
  }
  return joinReferenceArray<T>(data, length, separator);
}

/** asc leaves removed elements in the buffer. They are freed, and are visited once the array is longer again. */
export function setLength<T>(array: Array<T>, length: i32): void {
  const old = load<i32>(changetype<usize>(array), offsetof<Array<T>>("length_"));
  for (let i = length; i < old; i++) store<usize>(array.dataStart + (<usize>i << alignof<T>()), 0);
  store<i32>(changetype<usize>(array), length, offsetof<Array<T>>("length_"));
}

/** The same for `pop`, which removes one element. */
@inline export function removeLast<T>(array: Array<T>, length: i32): void {
  store<usize>(array.dataStart + (<usize>length << alignof<T>()), 0);
  store<i32>(changetype<usize>(array), length, offsetof<Array<T>>("length_"));
}

/** `__renew` allocates before it copies, and `encode` has its result only as an address. */
export function renew(address: usize, size: usize): usize {
  const old = changetype<Object>(address);
  return __renew(address, size);
}

/** asc doubles its result at most once for each match, and writes past the end if that is not enough. */
export function replaceAll(text: String, search: String, replacement: String): String {
  const step = search.length;
  if (!step || text.length <= step || replacement.length <= step) return text.replaceAll(search, replacement);
  let count: u64 = 0;
  for (let at = text.indexOf(search); at >= 0; at = text.indexOf(search, at + step)) count++;
  if (!count) return text;

  const size = (count * (replacement.length - step) + text.length) << 1;
  // The allocator reports a size that is too large.
  const result = __new(<usize>min<u64>(size, OBJECT_MAXSIZE), idof<String>());
  const inserted = <usize>replacement.length << 1;
  let end = result;
  for (let from = 0; ; ) {
    const at = text.indexOf(search, from);
    const kept = <usize>((at < 0 ? text.length : at) - from) << 1;
    memory.copy(end, changetype<usize>(text) + (<usize>from << 1), kept);
    if (at < 0) break;
    memory.copy(end + kept, changetype<usize>(replacement), inserted);
    end += kept + inserted;
    from = at + step;
  }
  return changetype<String>(result);
}
