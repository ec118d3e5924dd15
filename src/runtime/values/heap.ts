import type { Residents } from "./residents.js";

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
  __asc_unwind?(stack: number): number;
}

/** By the result of `__asc_unwind`. */
const FAULTS = [
  "",
  'Stack overflow: recurse less deeply, or raise "stackSize"',
  'Out of memory: the module\'s memory cannot grow. Free some, or raise "maximumMemory"',
];

/** A size, unless WebAssembly would wrap it around. */
export function fitting(size: number): number {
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
  /** How many objects the calls in progress hold. */
  top = 0;
  /** These belong to `kept.ts` and `residents.ts`, which most modules do without. */
  declare kept?: { count: number; free: number[] };
  declare residents?: Residents;
  readonly #idOffset: number;
  readonly #sizeOffset: number;
  #memory!: WebAssembly.Memory;
  #detaches = false;
  #buffer?: ArrayBufferLike;
  #data!: DataView;
  #units: Uint16Array = new Uint16Array(0);
  /** The shadow stack pointer of the WebAssembly frames below the running JavaScript. */
  #floor = 0;

  /** Takes the places of an object's class id and size, relative to its pointer. */
  constructor(idOffset: number, sizeOffset: number) {
    this.#idOffset = idOffset;
    this.#sizeOffset = sizeOffset;
  }

  attach(exports: WebAssembly.Exports, memory?: WebAssembly.Memory): void {
    this.wasm = exports as unknown as Support;
    this.#floor = this.wasm.__asc_stack?.() ?? 0;
    if (!memory) return;
    this.#memory = memory;
    // Growth empties the old views, which is cheap to see, unless memory is shared or translated.
    this.#detaches =
      `${memory}${memory.buffer}` === "[object WebAssembly.Memory][object ArrayBuffer]";
  }

  #renew(): void {
    if (this.#detaches && this.#units.length > 0) return;
    const { buffer } = this.#memory;
    if (buffer === this.#buffer) return;
    this.#buffer = buffer;
    this.#data = new DataView(buffer);
    this.#units = new Uint16Array(buffer);
  }

  /** A view of all memory, valid until the next allocation. */
  view(): DataView {
    this.#renew();
    return this.#data;
  }

  /** The same, as UTF-16 code units. */
  codeUnits(): Uint16Array {
    this.#renew();
    return this.#units;
  }

  u32(address: number): number {
    return this.view().getUint32(address, true);
  }

  idOf(pointer: number): number {
    return this.u32(pointer + this.#idOffset);
  }

  sizeOf(pointer: number): number {
    return this.u32(pointer + this.#sizeOffset);
  }

  /** Allocates an object and holds it. The size must be `fitting`, as that of any string is. */
  create(size: number, id: number): number {
    return this.wasm.__asc_create(size, id, 2 * this.top++) >>> 0;
  }

  /** Keeps an object alive until the current call ends. */
  hold(pointer: number): number {
    this.wasm.__asc_root(2 * this.top++, pointer);
    return pointer >>> 0;
  }

  /** Lets go of all that was held since `top` was `mark`. */
  release(mark: number): void {
    while (this.top > mark) this.wasm.__asc_root(2 * --this.top, 0);
  }

  /** Removes the frames that an exception has left on the shadow stack, and gives what to throw. */
  recover(cause?: unknown): unknown {
    const fault = FAULTS[this.wasm.__asc_unwind?.(this.#floor) ?? 0];
    return fault ? new RangeError(fault, { cause }) : cause;
  }

  /** Wraps a host function, which may throw, or call into the module and catch what that throws. */
  guard(host: RawFunction): RawFunction {
    return (...values) => {
      const floor = this.#floor;
      const { top } = this;
      this.#floor = this.wasm.__asc_stack?.() ?? 0;
      try {
        const result: Raw = host(...values);
        // The host may have called an export without the glue, and caught what that threw.
        this.wasm.__asc_unwind?.(this.#floor);
        return result;
      } catch (error) {
        // AssemblyScript cannot catch: every frame down to the calling JavaScript is gone.
        this.#floor = floor;
        throw this.recover(error);
      } finally {
        this.release(top);
        this.#floor = floor;
      }
    };
  }
}
