/** The own properties of some objects as they once were, by which any change to them can be seen. */
export class Snapshot {
  /** For each object: itself, how many values it has, and those. */
  private readonly record: unknown[] = [];

  /** `valuesOf` must give all that matters of an object, in an order that does not vary. */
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
