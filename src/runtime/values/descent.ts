import { inside } from "./mismatch.js";

/** How many records deep a copy recurses before it puts the rest off, to spare the stack. */
const MAX_RECURSION = 100;

interface Deferred {
  /** The records between the previous deferred one and this. */
  ancestors: unknown[];
  copy(): void;
}

/** Walks values of recursive types, however deep they go, and notices when one contains itself. */
export class Descent {
  private readonly open = new Set<unknown>();
  private readonly path: unknown[] = [];
  private readonly deferred: (Deferred | (() => void))[] = [];

  contains(record: unknown): boolean {
    return this.open.has(record);
  }

  /** Runs `copy` for a record: now, or before the outermost one is done. */
  enter(record: unknown, copy: () => void): void {
    const { open, path } = this;
    if (path.length >= MAX_RECURSION) {
      this.deferred.push({ ancestors: [...path], copy: () => this.enter(record, copy) });
      return;
    }
    const outermost = open.size === 0;
    open.add(record);
    path.push(record);
    try {
      copy();
    } catch (error) {
      if (outermost) this.reset();
      throw error;
    } finally {
      open.delete(record);
      path.pop();
    }
    if (outermost) this.catchUp();
  }

  private catchUp(): void {
    const { open, deferred } = this;
    try {
      for (let next; (next = deferred.pop());) {
        if (typeof next === "function") {
          next();
          continue;
        }
        const { ancestors } = next;
        for (const ancestor of ancestors) open.add(ancestor);
        deferred.push(() => ancestors.forEach((ancestor) => open.delete(ancestor)));
        next.copy();
      }
    } catch (error) {
      this.reset();
      throw inside("…", error);
    }
  }

  private reset(): void {
    this.open.clear();
    this.deferred.length = 0;
  }
}
