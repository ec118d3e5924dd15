// What the glue calls, as `__asc_<name>`. Only the functions that a module needs are compiled.
import { ArrayBufferView } from "../arraybuffer";
import { Runtime } from "../shared/runtime";
import { TOTAL_OVERHEAD } from "../rt/common";

/** The objects that JavaScript keeps alive. */
@lazy let roots: StaticArray<Object | null> | null = null;
@lazy let capacity: i32 = 0;
/** Keeps the next root alive while there is no slot for it yet. */
@lazy let waiting: Object | null = null;

function grow(slot: i32, object: usize): void {
  waiting = changetype<Object | null>(object);
  const slots = max(16, slot << 1);
  const size = <usize>slots << alignof<usize>();
  const table = __new(size, idof<StaticArray<Object | null>>());
  memory.fill(table, 0, size);
  memory.copy(table, changetype<usize>(roots), <usize>capacity << alignof<usize>());
  roots = changetype<StaticArray<Object | null>>(table);
  capacity = slots;
  waiting = null;
}

export function root(slot: i32, object: usize): void {
  // A runtime that can be reset collects nothing, and a reset would hand the table's memory out again.
  if (isDefined(__reset)) return;
  if (slot >= capacity) {
    if (!object) return;
    grow(slot, object);
  }
  store<usize>(changetype<usize>(roots) + (<usize>slot << alignof<usize>()), object);
  __link(changetype<usize>(roots), object, false);
}

export function rootAt(slot: i32): usize {
  return slot < capacity ? load<usize>(changetype<usize>(roots) + (<usize>slot << alignof<usize>())) : 0;
}

export function create(size: usize, id: u32, slot: i32): usize {
  const object = __new(size, id);
  // The collector may visit the object before JavaScript has filled it. Strings hold no pointers, and
  // the standard library too counts on the incremental runtime to give cleared memory.
  if (ASC_RUNTIME != Runtime.Incremental && id != idof<String>()) memory.fill(object, 0, size);
  root(slot, object);
  return object;
}

/** A typed array in `buffer` from `start` on, or else in a new buffer that JavaScript will fill. */
export function createView(id: u32, bytes: usize, buffer: usize, start: usize, slot: i32): usize {
  const view = create(offsetof<ArrayBufferView>(), id, slot);
  if (!buffer) start = buffer = __new(bytes, idof<ArrayBuffer>());
  store<usize>(view, buffer, offsetof<ArrayBufferView>("buffer"));
  store<usize>(view, start, offsetof<ArrayBufferView>("dataStart"));
  store<i32>(view, <i32>bytes, offsetof<ArrayBufferView>("byteLength"));
  __link(view, buffer, false);
  return view;
}

export function collect(): void {
  __collect();
}

/** Holds only until the next allocation, which may use the object's memory again. */
export function isFreed(object: usize): bool {
  if (!isDefined(__reset)) return <bool>(load<usize>(object - TOTAL_OVERHEAD) & 1);
  const top = __alloc(0);
  __free(top);
  return object >= top;
}

export function link(parent: usize, child: usize): void {
  __link(parent, child, false);
}

export function allocate(size: usize): usize {
  return heap.alloc(size);
}

/** An error's message, or `otherwise` if it has none. */
@global function __asc_messageOf(otherwise: string | null, error: Error | null): string {
  return changetype<string>(error && error.message.length ? changetype<usize>(error.message) : changetype<usize>(otherwise));
}
