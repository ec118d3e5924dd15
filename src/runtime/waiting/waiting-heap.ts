import { Heap, type RawFunction } from "../memory/heap.js";
import { addRoot } from "../memory/persistent-roots.js";

/** More functions that the compiler adds to a module with `@js.promise`, each only if it is needed. */
interface Support {
  __asc_rootAt(slot: number): number;
  __asc_postponeCollection?(isPostponed: boolean): void;
}

/** The heap of a module with `@js.promise`. It keeps the objects of a waiting call alive. */
export class WaitingHeap extends Heap {
  declare wasm: Heap["wasm"] & Support;
  /** The imports that `guard` leaves as they are, because they use it themselves. */
  readonly guardedImports = new WeakSet<RawFunction>();
  /** During a wait, the call's frames stay on the shadow stack, down to this address. */
  #waitingStack = Infinity;
  #emptyStack?: number;

  override attach(exports: WebAssembly.Exports, memory?: WebAssembly.Memory): void {
    // Resetting the stack after another call must not remove the frames of the call that is waiting.
    const { __asc_unwind: unwind } = exports as unknown as Heap["wasm"];
    const value = unwind && ((stack: number) => unwind(Math.min(stack, this.#waitingStack)));
    super.attach(
      Object.create(exports, { __asc_unwind: { value } }) as WebAssembly.Exports,
      memory,
    );
    this.#emptyStack = this.wasm.__asc_stack?.();
  }

  override guard(host: RawFunction): RawFunction {
    return this.guardedImports.has(host) ? host : super.guard(host);
  }

  /** Whether a call has frames on the shadow stack. */
  hasFrames(): boolean {
    return this.wasm.__asc_stack?.() !== this.#emptyStack;
  }

  startWait(): void {
    this.#waitingStack = this.wasm.__asc_stack?.() ?? Infinity;
    // A runtime without a shadow stack cannot see the waiting call's variables.
    this.wasm.__asc_postponeCollection?.(true);
  }

  endWait(): void {
    this.#waitingStack = Infinity;
  }

  /** Gives a persistent root to each object that is held since `mark`, and returns their slots. */
  keepHeld(mark: number): number[] {
    const slots: number[] = [];
    for (let index = mark; index < this.top; index++)
      slots.push(addRoot(this, this.wasm.__asc_rootAt(2 * index)));
    return slots;
  }
}
