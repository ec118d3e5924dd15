// Saves and restores the WebAssembly frames of a waiting call, through Binaryen's Asyncify.
//
// Asyncify writes the frames to linear memory. The module may have no allocator and use all of its
// memory itself, so no part can be reserved. The frames go to the start of the memory instead, and are
// then moved to JavaScript, and the bytes that were there are put back. None of the user's code runs
// in between.
import type { Heap } from "../memory/heap.js";

/** The exports that `compiler/waiting/asyncify.ts` adds. */
interface Asyncify {
  __asc_startUnwind(header: number): void;
  __asc_stopUnwind(): void;
  __asc_startRewind(header: number): void;
  __asc_stopRewind(): void;
}

/** Asyncify's header is at address 0. It holds the end of the frames, and then the end of the space. */
const [FRAMES_END, SPACE_END, HEADER_BYTES] = [0, 4, 8];
const FIRST_SPACE = 256;
const UNLIMITED = 0x7fffffff;
const PAGE = 0x10000;

/** Returns `bytes`, or a larger copy of them. */
function withCapacity(bytes: Uint8Array, length: number): Uint8Array {
  if (bytes.length >= length) return bytes;
  const larger = new Uint8Array(length);
  larger.set(bytes);
  return larger;
}

export class SavedStack {
  /** Asyncify's state. "running" is also the state during a wait. */
  state: "running" | "unwinding" | "rewinding" = "running";
  memory!: WebAssembly.Memory;
  #frames: Uint8Array = new Uint8Array(FIRST_SPACE);
  #framesLength = 0;
  /** The module's own bytes, for as much of the memory as Asyncify is using. */
  #original: Uint8Array = new Uint8Array(FIRST_SPACE);
  #originalLength = 0;
  readonly #heap: Heap;

  constructor(heap: Heap) {
    this.#heap = heap;
  }

  get #wasm(): Asyncify {
    return this.#heap.wasm as unknown as Asyncify;
  }

  #bytes(start: number, end: number): Uint8Array {
    return new Uint8Array(this.#heap.units().buffer, start, end - start);
  }

  /** Keeps a copy of the module's bytes up to `end`, so that Asyncify may overwrite them. */
  #takeMemory(end: number): void {
    const missing = end - this.#heap.units().byteLength;
    if (missing > 0) this.memory.grow(Math.ceil(missing / PAGE));
    this.#original = withCapacity(this.#original, end);
    this.#original.set(this.#bytes(this.#originalLength, end), this.#originalLength);
    this.#originalLength = end;
  }

  /** The module imports this, and calls it when the frames may reach up to `needed`. */
  readonly reserve = (needed: number): void => {
    const available = this.#heap.units().byteLength;
    const end = Math.max(needed, Math.min(2 * needed, available));
    this.#takeMemory(end);
    this.#heap.view().setUint32(SPACE_END, end, true);
  };

  /** Call this in an import. Each of the module's functions then saves its frame and returns. */
  startUnwind(): void {
    this.#takeMemory(FIRST_SPACE);
    const view = this.#heap.view();
    view.setUint32(FRAMES_END, HEADER_BYTES, true);
    view.setUint32(SPACE_END, FIRST_SPACE, true);
    this.state = "unwinding";
    this.#wasm.__asc_startUnwind(0);
  }

  /** Call this when the export has returned. */
  finishUnwind(): void {
    this.#framesLength = this.#heap.u32(FRAMES_END);
    this.#frames = withCapacity(this.#frames, this.#framesLength);
    this.#frames.set(this.#bytes(0, this.#framesLength));
    this.stop();
  }

  /** After this, calling the export again restores the frames, up to the call of the import. */
  startRewind(): void {
    this.#takeMemory(this.#framesLength);
    this.#bytes(0, this.#framesLength).set(this.#frames.subarray(0, this.#framesLength));
    this.#heap.view().setUint32(SPACE_END, UNLIMITED, true);
    this.state = "rewinding";
    this.#wasm.__asc_startRewind(0);
  }

  /** Lets the module run normally again, with its own bytes. Call this after a failure too. */
  stop(): void {
    if (this.state === "running") return;
    if (this.state === "unwinding") this.#wasm.__asc_stopUnwind();
    else this.#wasm.__asc_stopRewind();
    this.state = "running";
    this.#bytes(0, this.#originalLength).set(this.#original.subarray(0, this.#originalLength));
    this.#originalLength = 0;
  }
}
