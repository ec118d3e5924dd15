/** A number, bigint or reference, as WebAssembly takes and returns it. */
// eslint-disable-next-line @typescript-eslint/no-explicit-any -- only the generated code knows which
export type Raw = any;

export type RawFunction = (...values: Raw[]) => Raw;

/** The functions that the compiler adds to a binary, each only if its bindings need it. */
interface Support {
  __asc_create(size: number, id: number, slot: number): number;
  __asc_root(slot: number, pointer: number): void;
  __asc_createView(id: number, bytes: number, buffer: number, start: number, slot: number): number;
  __asc_collect(): void;
  __asc_isFreed(pointer: number): number;
  __asc_link(parent: number, child: number): void;
  __asc_allocate(size: number): number;
  __asc_stack?(): number;
  __asc_unwind?(stack?: number): number;
}

/** Where the bytes of a buffer or typed array are: the buffer's pointer, their address and their number. */
export interface Place {
  buffer: number;
  start: number;
  bytes: number;
}

/** Where an allocation is in memory, and whether it has been disposed. */
export interface AllocationState extends Place {
  /** The typed array or the buffer, or 0 once it is disposed. */
  pointer: number;
  /**
   * Returns a current view for a value that is the allocation, one of its views, or a part of one.
   */
  viewFor(value: unknown): ArrayBufferView;
}

/** A view of the module's memory among the arguments. See `views.ts`. */
export interface LocatedView {
  /** Returns what to convert in its place: a copy, or a valid view if it is in an allocation. */
  source(): unknown;
  /** Returns a valid view of the same bytes. */
  target(): ArrayBufferView;
}

/** By the result of `__asc_unwind`. */
export const FAULTS = [
  "",
  'Stack overflow: recurse less, or raise "stackSize"',
  'Out of memory: free some, or raise "maximumMemory"',
];

/** Returns `size`, or throws if it is too large for WebAssembly. */
export function checkSize(size: number): number {
  if (size > 0x7fffffff) throw new RangeError(`${size} bytes do not fit in WebAssembly memory`);
  return size;
}

/**
 * One instance's memory, and the objects in it that JavaScript keeps from the collector.
 *
 * Those objects are written to a table that the collector scans. `__pin` would not do: it throws
 * on an object that the user has pinned, and the incremental collector misses the children of an
 * object that is pinned while it marks. Even slots are a stack that lasts for one call; odd slots
 * last until they are dropped.
 */
export class Heap {
  declare wasm: Support;
  /** The places of an object's class id and size, relative to its pointer. */
  declare readonly header: { id: number; size: number };
  /** How many objects the calls in progress hold. */
  top = 0;
  /** Set by `persistent-roots.ts` and `allocations.ts`, which most modules do not need. */
  declare persistentSlots?: { count: number; free: number[] };
  declare allocations?: { find(value: unknown): AllocationState | undefined };
  /** Set by `views.ts` and `tracked-copies.ts` while they convert a value. */
  declare views?: Map<unknown, LocatedView>;
  declare trackedCopies?: object;
  #memory!: WebAssembly.Memory;
  #detaches?: boolean;
  #data!: DataView;
  #units: Uint16Array = new Uint16Array(0);
  /** The shadow stack pointer of the WebAssembly frames below the running JavaScript. */
  #stackBase?: number;

  constructor(header: Heap["header"]) {
    this.header = header;
  }

  attach(exports: WebAssembly.Exports, memory?: WebAssembly.Memory): void {
    this.wasm = exports as unknown as Support;
    this.#stackBase = this.wasm.__asc_stack?.();
    this.#memory = memory as WebAssembly.Memory;
    // Growth detaches the old views, which is cheap to detect. That does not happen with shared
    // memory or in the fallback.
    this.#detaches =
      `${memory}${memory?.buffer}` === "[object WebAssembly.Memory][object ArrayBuffer]";
  }

  #refreshViews(): void {
    if (this.#detaches && this.#units.length > 0) return;
    const { buffer } = this.#memory;
    if (buffer === this.#units.buffer) return;
    this.#data = new DataView(buffer);
    this.#units = new Uint16Array(buffer);
  }

  /** A view of all memory, valid until the next allocation. */
  view(): DataView {
    this.#refreshViews();
    return this.#data;
  }

  /** The same, as UTF-16 code units. */
  units(): Uint16Array {
    this.#refreshViews();
    return this.#units;
  }

  u32(address: number): number {
    return this.view().getUint32(address, true);
  }

  sizeOf(pointer: number): number {
    return this.u32(pointer + this.header.size);
  }

  /**
   * Allocates an object and holds it. The size must pass `checkSize`, as that of any string does.
   */
  create(size: number, id: number): number {
    return this.wasm.__asc_create(size, id, 2 * this.top++) >>> 0;
  }

  /** Releases the objects that were held since `top` had the value `mark`. */
  release(mark: number): void {
    while (this.top > mark) this.wasm.__asc_root(2 * --this.top, 0);
  }

  /**
   * Removes the frames that an exception has left on the shadow stack, and returns what to throw.
   */
  recover(cause?: unknown): unknown {
    const fault = FAULTS[this.wasm.__asc_unwind?.(this.#stackBase) ?? 0];
    return fault ? new RangeError(fault, { cause }) : cause;
  }

  /** Wraps a host function, which may throw, or call into the module and catch what that throws. */
  guard(host: RawFunction): RawFunction {
    return (...values) => {
      const stackBase = this.#stackBase;
      const { top } = this;
      this.#stackBase = this.wasm.__asc_stack?.();
      try {
        const result: Raw = host(...values);
        // The host may have called an export without the glue, and caught what that threw.
        this.wasm.__asc_unwind?.(this.#stackBase);
        return result;
      } catch (error) {
        // AssemblyScript cannot catch: every frame down to the calling JavaScript is gone.
        this.#stackBase = stackBase;
        throw this.recover(error);
      } finally {
        this.release(top);
        this.#stackBase = stackBase;
      }
    };
  }
}

/** Keeps an object alive until the current call ends. Unlike a method, it ships only where it is used. */
export function hold(heap: Heap, pointer: number): number {
  heap.wasm.__asc_root(2 * heap.top++, pointer);
  return pointer >>> 0;
}

export function idOf(heap: Heap, pointer: number): number {
  return heap.u32(pointer + heap.header.id);
}
