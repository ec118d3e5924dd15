// Tells the functions that plain asc compiles too from those that we compile only to create an error
// that is thrown. A host function of the second kind is optional.
import type { Hooks } from "../../asc/hooks.js";
import type { Asc } from "../../asc/types.js";

export class NeededFunctions {
  /** What each function has asked asc for. `null` stands for the exports and the top-level code. */
  private readonly callees = new Map<object | null, Set<object>>();
  private caller: object | null = null;
  private needed?: Set<object | null>;

  constructor(hooks: Hooks) {
    hooks.on("function", (next, func, force) => this.ask(func, () => next(func, force)));
    // asc generates these two once, for whichever function asks first.
    hooks.on("construction", (next, type, node) => this.ask(type, () => next(type, node)));
    hooks.on("defaults", (next, func) => this.ask(func, () => next(func)));
    // A lazy global is compiled where it is first used, but its code runs at the start.
    hooks.on("global", (next, global) => this.within(null, () => next(global)));
  }

  /** What `compile` asks for does not count as needed. */
  isolate<Result>(compile: () => Result): Result {
    return this.within({}, compile);
  }

  /** Call this after all code is generated. */
  has(element: Asc.Element): boolean {
    if (!this.needed) {
      this.needed = new Set([null]);
      for (const each of this.needed)
        for (const callee of this.callees.get(each) ?? []) this.needed.add(callee);
    }
    return this.needed.has(element);
  }

  private ask<Result>(callee: object, compile: () => Result): Result {
    this.callees.set(this.caller, (this.callees.get(this.caller) ?? new Set()).add(callee));
    return this.within(callee, compile);
  }

  private within<Result>(caller: object | null, compile: () => Result): Result {
    const outer = this.caller;
    this.caller = caller;
    const result = compile();
    this.caller = outer;
    return result;
  }
}
