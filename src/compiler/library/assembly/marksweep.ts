// Our garbage collector. It takes the place of `rt/itcms`, and has the same interface and header.
//
// A new object is the next bytes of a run of cleared memory. A collection stops the program, and marks
// what is reachable. The rest is swept a little at a time, as memory is needed. Objects never move.
//
// Runs are parts of chunks, which come from asc's allocator. A chunk is a header of 16 bytes, and then
// blocks without gaps. Each block starts with its size, so that sweeping can step from one to the next.
// A short run of dead blocks is used again in place. A longer one is cut out of its chunk and given back
// to the allocator, where it can also serve a large object or `heap.alloc`.
//
// `../collector.ts` lets this file use functions that `rt/tlsf` does not export.
import { OBJECT_MAXSIZE, TOTAL_OVERHEAD } from "../rt/common";
import { Block, freeBlock, ROOT } from "../rt/tlsf";
import { E_ALLOCATION_TOO_LARGE, E_ALREADY_PINNED, E_NOT_PINNED } from "../util/error";

/** Collects at every allocation, and overwrites what is freed. */
@inline const STRESS = isDefined(ASC_GC_STRESS) ? <bool>ASC_GC_STRESS : false;

// The fields of a block. As in asc's allocator, the size leaves out its own four bytes.
@inline const SIZE = 0;
/** In an object: flags, and the next pinned object. In a chunk or a free run: the next one in its list. */
@inline const NEXT = 4;
/** The `epoch` in which it was last marked and, until it is scanned, the next object to scan. */
@inline const MARK = 8;
@inline const CLASS_ID = 12;
@inline const BYTE_LENGTH = 16;

// The low bits of a size.
@inline const IS_FREE: usize = 1;
@inline const FOLLOWS_FREE: usize = 2;
// The low bits of an object's NEXT.
@inline const IS_PINNED: usize = 1;
@inline const IS_LISTED: usize = 4;
/** A string that only one variable refers to, which `append` may extend. */
@inline const IS_UNSHARED: usize = 8;
@inline const FLAGS: usize = 15;
/** asc sets this for the static array of a template string, which has pointers to freed strings. */
@inline const IS_NEVER_SCANNED: usize = 3;

@inline const CHUNK_HEADER: usize = 16;
@inline const CHUNK: usize = 32768;
/** A larger object gets a chunk of its own. */
@inline const LARGE: usize = 4096;
/** A free run of this size goes back to the allocator. */
@inline const LONG_RUN: usize = 512;
/** With little alive, this much is allocated between collections, if the memory is that large already. */
@inline const USUAL_BUDGET: usize = 1 << 20;

/** The unused part of the current run. */
@lazy let cursor: usize = 0;
@lazy let limit: usize = 0;
/** A list of free runs for each multiple of 16 bytes, and a bit for each list that has any. */
@lazy const RUNS = memory.data(<i32>LONG_RUN >> 2, 4);
@lazy let runSizes: u32 = 0;
/** Lists of chunks. */
@lazy let swept: usize = 0;
@lazy let unswept: usize = 0;
/** Lists of objects. One that is unpinned stays in its list until the next collection. */
@lazy let unscanned: usize = 0;
@lazy let pinned: usize = 0;
@lazy let hasPinned = false;
/** From 1 to 15. A new object has 0. */
@lazy let epoch: usize = 0;
/** In bytes: what the last collection found alive, what was allocated since, and how much may be. */
@lazy let live: usize = 0;
@lazy let taken: usize = 0;
@lazy let budget: usize = 0;
/** A fraction of the bytes that were freed since `live` last grew much. */
@lazy let turnover: usize = 0;

@inline function endOf(block: usize): usize {
  return block + 4 + (load<usize>(block, SIZE) & ~3);
}

@inline function bytesFor(size: usize): usize {
  return (size + TOTAL_OVERHEAD + 15) & ~15;
}

// Allocating

@global @unsafe export function __new(size: usize, id: i32): usize {
  let block = cursor;
  if (STRESS || size > LARGE || bytesFor(size) > limit - block) block = findRoom(size);
  else cursor = block + bytesFor(size);
  store<usize>(block, bytesFor(size) - 4, SIZE);
  store<u64>(block, <u64>size << 32 | <u64><u32>id, CLASS_ID);
  return block + TOTAL_OVERHEAD;
}

@global @unsafe export function __renew(address: usize, size: usize): usize {
  const block = address - TOTAL_OVERHEAD;
  if (size <= endOf(block) - address) {
    store<usize>(block, size, BYTE_LENGTH);
    return address;
  }
  // This local keeps the object alive while the new one is allocated.
  const old = changetype<Object>(address);
  const renewed = __new(size, load<i32>(block, CLASS_ID));
  memory.copy(renewed, address, load<usize>(block, BYTE_LENGTH));
  return renewed;
}

/** Returns a cleared block. What is left of the memory that it is in becomes the current run. */
function findRoom(size: usize): usize {
  if (size >= OBJECT_MAXSIZE) throw new Error(E_ALLOCATION_TOO_LARGE);
  if (!ROOT) initialize();
  const bytes = bytesFor(size);
  const isAlone = STRESS || size > LARGE;
  if (!isAlone) endRun();
  let hasCollected = STRESS || taken + bytes > budget;
  if (hasCollected) collect();

  let start: usize = 0, end: usize = 0;
  // Sweeping twice as much as is taken ends well before the next collection.
  for (let toSweep = <isize>(STRESS ? isize.MAX_VALUE : 2 * CHUNK + bytes); ; ) {
    const fitting = !isAlone && bytes < LONG_RUN ? runSizes & (-1 << <u32>(bytes >> 4)) : 0;
    if (fitting) {
      const list = RUNS + (<usize>ctz(fitting) << 2);
      end = endOf((start = load<usize>(list)));
      store<usize>(list, load<usize>(start, NEXT));
      if (!load<usize>(list)) runSizes ^= 1 << ctz(fitting);
      break;
    }
    const needed = bytes + CHUNK_HEADER - 4;
    const chunk: usize = unswept && toSweep > 0 ? 0 : changetype<usize>(searchBlock(ROOT, needed));
    if (chunk) {
      const wanted = isAlone ? needed : max(needed, min(CHUNK, budget >> 5 << 4) - 4);
      removeBlock(ROOT, changetype<Block>(chunk));
      prepareBlock(ROOT, changetype<Block>(chunk), min(wanted, load<usize>(chunk, SIZE) & ~3));
      keep(chunk);
      start = chunk + CHUNK_HEADER;
      end = endOf(chunk);
      break;
    }
    if (unswept) toSweep -= sweep(STRESS);
    else if (hasCollected) growBy(needed, 0);
    else {
      hasCollected = true;
      makeHeadroom(collect());
    }
  }
  memory.fill(start, 0, end - start);
  taken += end - start;
  if (!isAlone) {
    cursor = start + bytes;
    limit = end;
  }
  return start;
}

/** Makes a block of what is left of the current run, so that sweeping can step over it. */
function endRun(): void {
  if (cursor != limit) store<usize>(cursor, limit - cursor - 4, SIZE);
  cursor = limit = 0;
}

@inline function keep(chunk: usize): void {
  store<usize>(chunk, swept, NEXT);
  swept = chunk;
}

// Appending to a string, for `optimize/appending.ts`

/** Returns the first `size` bytes of `text`, and then `piece`. */
export function append(text: String, size: usize, piece: String): String {
  let address = changetype<usize>(text);
  const block = address - TOTAL_OVERHEAD;
  const added = <usize>piece.length << 1, total = size + added;
  const isUnshared = load<usize>(block, NEXT) == IS_UNSHARED && load<usize>(block, BYTE_LENGTH) == size;
  if (!isUnshared || total > endOf(block) - address) {
    // One append says little about whether more will follow.
    const room = isUnshared ? max(total, min(total + (total >> 1) + 32, OBJECT_MAXSIZE - 1)) : total;
    address = __new(room, idof<String>());
    store<usize>(address - TOTAL_OVERHEAD, IS_UNSHARED, NEXT);
    memory.copy(address, changetype<usize>(text), size);
  }
  memory.copy(address + size, changetype<usize>(piece), added);
  store<usize>(address - TOTAL_OVERHEAD, total, BYTE_LENGTH);
  return changetype<String>(address);
}

/** Ends the appending to a string, and makes garbage of the room after it. */
export function share(text: usize): usize {
  const block = text - TOTAL_OVERHEAD;
  if (text && load<usize>(block, NEXT) == IS_UNSHARED) {
    const used = bytesFor(load<usize>(block, BYTE_LENGTH)), spare = endOf(block) - block - used;
    if (spare) store<usize>(block + used, spare - 4, SIZE);
    store<u64>(block, used - 4, SIZE, 4); // This clears NEXT too.
  }
  return text;
}

// Growing the memory

/**
 * Grows a full memory, unless the collection that has just freed this much leaves enough room. asc's
 * collector needs twice what is alive only once a program has made that much garbage, so the room
 * starts at two fifths of what is alive, and grows with the garbage to twice that.
 */
function makeHeadroom(freed: usize): void {
  const least = <i64>live * 2 / 5;
  const wanted = <i64>__heap_base + live + min(least + turnover, <i64>live * 2) - (<i64>memory.size() << 16);
  // Less than a page is worth a new page only if collections would otherwise follow each other closely.
  const pages = <i32>(max(wanted, <i64>(live >> 2) - freed + 0xffff) >> 16);
  if (pages > 0) addPages(pages);
}

function addPages(pages: i32): bool {
  const before = ASC_LOW_MEMORY_LIMIT ? -1 : memory.grow(pages);
  return before >= 0 && addMemory(ROOT, <usize>before << 16, <u64>memory.size() << 16);
}

function growBy(bytes: usize, wantedPages: i32): void {
  // The allocator looks for a block that is up to a sixteenth larger.
  const pages = <i32>((bytes + (bytes >> 4) + 0x1001f) >> 16);
  if (!addPages(max(pages, wantedPages)) && !addPages(pages)) unreachable();
}

/**
 * Takes the place of asc's doubling for `heap.alloc`, which would waste much of a memory that is mostly
 * garbage, or whose size is not asc's. Otherwise this goes to the size that doubling leads to.
 */
export function growForBlock(root: usize, size: usize): void {
  const pages = memory.size();
  growBy(size, taken > live + 0x10000 ? pages >> 2 : (1 << (32 - clz(pages))) - pages);
}

// Marking

@global @unsafe export function __link(parent: usize, child: usize, expectsMore: bool): void {}

@global @unsafe export function __visit(object: usize, cookie: i32): void {
  if (!object) return;
  const block = object - TOTAL_OVERHEAD;
  if ((load<usize>(block, MARK) & FLAGS) == epoch) return;
  store<usize>(block, epoch, MARK);
  if (object > __heap_base) live += load<usize>(block, SIZE) + 4;
  // The first classes are Object, ArrayBuffer and String, which refer to nothing.
  if (load<u32>(block, CLASS_ID) <= idof<string>()) return;
  store<usize>(block, unscanned | epoch, MARK);
  unscanned = object;
}

function visitPinned(): void {
  let object = pinned;
  for (pinned = 0; object; ) {
    const next = load<usize>(object - TOTAL_OVERHEAD, NEXT);
    store<usize>(object - TOTAL_OVERHEAD, next & IS_PINNED ? pinned | IS_LISTED | IS_PINNED : 0, NEXT);
    if (next & IS_PINNED) __visit((pinned = object), 0);
    object = next & ~FLAGS;
  }
}

/** Marks all that is alive, and returns how many bytes are not. */
function collect(): usize {
  endRun();
  while (unswept) sweep(STRESS);
  const before = live;
  epoch = epoch % FLAGS + 1;
  live = runSizes = 0;

  __visit_globals(0);
  for (let slot = __stack_pointer; slot < __heap_base; slot += 4) __visit(load<usize>(slot), 0);
  // A module that pins nothing loses this code.
  if (hasPinned) visitPinned();
  let object: usize;
  while ((object = unscanned)) {
    const block = object - TOTAL_OVERHEAD;
    unscanned = load<usize>(block, MARK) & ~FLAGS;
    store<usize>(block, epoch, MARK);
    if (load<usize>(block, NEXT) != IS_NEVER_SCANNED) __visit_members(object, 0);
  }

  const freed = before + taken - min(live, before + taken);
  turnover = live > before + (before >> 2) ? 0 : min(turnover + (freed >> 1), 1 << 30);
  // Half of the free memory is left for `heap.alloc`, which cannot collect.
  const spare = <u64>((<usize>memory.size() << 16) - __heap_base - live) >> 1;
  budget = <usize>min<u64>(max<u64>(<u64>live * 2, min(spare, <u64>live * 8 + USUAL_BUDGET)), 1 << 30) | 1023;
  unswept = swept;
  swept = taken = 0;
  return freed;
}

@global @unsafe export function __collect(): void {
  collect();
  while (unswept) sweep(true);
}

@global @unsafe export function __pin(object: usize): usize {
  if (!object) return 0;
  let next = load<usize>(object - TOTAL_OVERHEAD, NEXT);
  if (next & IS_PINNED) throw new Error(E_ALREADY_PINNED);
  if (!(next & IS_LISTED)) {
    next = pinned | IS_LISTED;
    pinned = object;
    hasPinned = true;
  }
  store<usize>(object - TOTAL_OVERHEAD, next | IS_PINNED, NEXT);
  return object;
}

@global @unsafe export function __unpin(object: usize): void {
  if (!object) return;
  const next = load<usize>(object - TOTAL_OVERHEAD, NEXT);
  if (!(next & IS_PINNED)) throw new Error(E_NOT_PINNED);
  store<usize>(object - TOTAL_OVERHEAD, next ^ IS_PINNED, NEXT);
}

// Sweeping

/** Sweeps one chunk, and returns its size. With `flagsDead`, the glue can then see which objects are freed. */
function sweep(flagsDead: bool): usize {
  let chunk = unswept;
  unswept = load<usize>(chunk, NEXT);
  const end = endOf(chunk);
  const size = end - chunk;
  const mark = epoch;
  for (let block = chunk + CHUNK_HEADER; block < end; ) {
    if (load<usize>(block, MARK) == mark) {
      block = endOf(block);
      continue;
    }
    const start = block;
    do {
      const next = endOf(block);
      if (flagsDead) store<usize>(block, (next - block - 4) | IS_FREE, SIZE);
      if (STRESS) memory.fill(block + CLASS_ID, 0xa5, next - block - CLASS_ID);
      block = next;
    } while (block < end && load<usize>(block, MARK) != mark);

    const isFirst = start == chunk + CHUNK_HEADER, isLast = block == end;
    if (block - start < LONG_RUN && !(isFirst && isLast)) {
      addRun(start, block - start);
      continue;
    }
    // What is before the run stays this chunk, and what is after it becomes another.
    const from = isFirst ? chunk : start, to = isLast ? end : block - CHUNK_HEADER;
    const followsFree = load<usize>(chunk, SIZE) & FOLLOWS_FREE;
    if (!isLast) store<usize>(to, end - to - 4, SIZE);
    store<usize>(from, to - from - 4, SIZE);
    store<usize>(chunk, ((isFirst ? to : start) - chunk - 4) | followsFree, SIZE);
    if (!isFirst) keep(chunk);
    freeBlock(ROOT, changetype<Block>(from));
    if (isLast) return size;
    chunk = to;
  }
  keep(chunk);
  return size;
}

@inline function addRun(block: usize, bytes: usize): void {
  const bit: u32 = 1 << <u32>(bytes >> 4);
  const list = RUNS + (bytes >> 2);
  store<usize>(block, (bytes - 4) | IS_FREE, SIZE);
  store<usize>(block, runSizes & bit ? load<usize>(list) : 0, NEXT);
  store<usize>(list, block);
  runSizes |= bit;
}
