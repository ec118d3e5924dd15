import { addPath } from "./mismatch.js";

/** At this depth a copy stops recursing and continues later, to avoid a stack overflow. */
const MAX_RECURSION = 100;

/** Walks values of recursive types, however deep they go, and notices when one contains itself. */
export class RecursionGuard {
  private readonly open = new Set<unknown>();
  private readonly path: unknown[] = [];
  private readonly deferred: (() => void)[] = [];

  contains(record: unknown): boolean {
    return this.open.has(record);
  }

  /** Runs `copy` for a record: now, or before the outermost one is done. */
  enter(record: unknown, copy: () => void): void {
    const { open, path } = this;
    if (path.length >= MAX_RECURSION) {
      this.defer(record, copy);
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
    if (outermost) this.runDeferred();
  }

  /**
   * When the deferred copy runs, the record's ancestors are marked as in progress again, so that
   * cycles are still found.
   */
  private defer(record: unknown, copy: () => void): void {
    const { open, deferred } = this;
    const ancestors = [...this.path];
    deferred.push(() => {
      for (const ancestor of ancestors) open.add(ancestor);
      deferred.push(() => ancestors.forEach((ancestor) => open.delete(ancestor)));
      this.enter(record, copy);
    });
  }

  private runDeferred(): void {
    try {
      while (this.deferred.length > 0) this.deferred.pop()?.();
    } catch (error) {
      this.reset();
      throw addPath("…", error);
    }
  }

  private reset(): void {
    this.open.clear();
    this.deferred.length = 0;
  }
}
