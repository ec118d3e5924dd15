import { addPath } from "./mismatch.js";

/** At this depth a copy stops recursing and continues later, to avoid a stack overflow. */
const MAX_RECURSION = 100;

/** Walks values of recursive types, however deep they go, and notices when one contains itself. */
export class RecursionGuard {
  /** If set, a cycle in the module is copied as a cycle. Called with the record that closes it. */
  declare onCycle?: (record: object, name: string) => object;
  /** The records that are being copied. For a pointer, the value is its unfinished copy. */
  readonly open = new Map<unknown, object | undefined>();
  private readonly path: [record: unknown, result?: object][] = [];
  private readonly deferred: (() => void)[] = [];

  contains(record: unknown): boolean {
    return this.open.has(record);
  }

  /** Runs `copy` for a record: now, or before the outermost one is done. */
  enter(record: unknown, copy: () => void, result?: object): void {
    const { open, path } = this;
    if (path.length >= MAX_RECURSION) {
      this.defer(() => this.enter(record, copy, result));
      return;
    }
    const outermost = open.size === 0;
    open.set(record, result);
    path.push([record, result]);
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
  private defer(enter: () => void): void {
    const { open, deferred } = this;
    const ancestors = [...this.path];
    deferred.push(() => {
      for (const [ancestor, result] of ancestors) open.set(ancestor, result);
      deferred.push(() => ancestors.forEach(([ancestor]) => open.delete(ancestor)));
      enter();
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
