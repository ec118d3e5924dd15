/** Records the properties of some objects, to check later whether any has changed. */
export class Snapshot {
  /** For each object: the object, the number of its values, and then those values. */
  private readonly record: unknown[] = [];

  /** `valuesOf` must return every value that matters, always in the same order. */
  constructor(
    objects: Iterable<object>,
    private readonly valuesOf: (object: object) => unknown[],
  ) {
    for (const object of objects) {
      const values = valuesOf(object);
      this.record.push(object, values.length);
      for (const value of values) this.record.push(value);
    }
  }

  isUnchanged(): boolean {
    const { record } = this;
    for (let next = 0; next < record.length;) {
      const values = this.valuesOf(record[next++] as object);
      if (values.length !== record[next++]) return false;
      for (const value of values) if (!Object.is(value, record[next++])) return false;
    }
    return true;
  }
}
