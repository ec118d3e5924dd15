// Reuses the syntax trees of unchanged files from earlier compiles on this thread, which saves most
// of the time of a rebuild. Relies on `parseFile` having no other effects that matter than those
// repeated here, and on asc changing nothing in the standard library but `debugInfoIndex`.
import type { Hooks } from "./hooks.js";
import { isStandard, type Toolchain } from "./toolchain.js";
import { Snapshot } from "./snapshot.js";
import type { Asc } from "./types.js";

interface Parsed {
  source: Asc.Source;
  /**
   * Each import statement, with the path that asc resolved for it. `sources.ts` overwrites that
   * path.
   */
  links: [statement: object, internalPath: unknown][];
  /** The tree as it was parsed. It is recorded only for trees that a compile may change. */
  snapshot?: Snapshot;
}

/**
 * Properties of a source that are only caches or belong to one compile. A change in them does not
 * count.
 */
const SCRATCH = ["debugInfoIndex", "lineCache", "lineColumn"];

function valuesOf(object: object): unknown[] {
  if (Array.isArray(object)) return object;
  return "statements" in object && "text" in object
    ? Object.entries(object).flatMap(([key, value]) => (SCRATCH.includes(key) ? [] : [value]))
    : Object.values(object);
}

function snapshotOf(source: Asc.Source): Snapshot {
  const objects = new Set<object>([source]);
  for (const object of objects) {
    for (const value of valuesOf(object))
      if (typeof value === "object" && value) objects.add(value);
  }
  return new Snapshot(objects, valuesOf);
}

export class ParsedSources {
  /** How many syntax trees the latest compile has reused. */
  reused = 0;
  private readonly byPath = new Map<string, Parsed>();
  private mayHaveChanged: [path: string, parsed: Parsed][] = [];

  constructor(private readonly toolchain: Toolchain) {}

  /** Makes `parser` use the saved trees. */
  attachTo(parser: Asc.Parser, hooks: Hooks): void {
    this.dropChanged();
    this.reused = 0;
    hooks.on("parseFile", (parseFile, text, path, isEntry) => {
      const internalPath = path.replace(/\.ts$/, "");
      const isFixed = isStandard(this.toolchain, internalPath);
      const reusable = text !== null && (isFixed || !isEntry) && !parser.donelog.has(internalPath);
      if (!reusable) return parseFile(text, path, isEntry);

      const key = `${isEntry} ${path}`;
      let parsed = this.byPath.get(key);
      if (parsed?.source.text === text) {
        this.reused++;
        parsed.source.debugInfoIndex = -1;
        parser.donelog.add(internalPath);
        parser.seenlog.add(internalPath);
        parser.sources.push(parsed.source);
      } else {
        const [count, reported] = [parser.sources.length, parser.diagnostics.length];
        parseFile(text, path, isEntry);
        const source = parser.sources[count] as Asc.Source | undefined;
        if (!source || parser.diagnostics.length > reported) return;
        const links = source.statements.flatMap((statement): Parsed["links"] =>
          "internalPath" in statement ? [[statement, statement.internalPath]] : [],
        );
        this.byPath.set(key, (parsed = { source, links }));
      }
      if (!isFixed) parsed.snapshot ??= snapshotOf(parsed.source);
      if (!isFixed) this.mayHaveChanged.push([key, parsed]);
    });
  }

  /** Drops the trees that the last compile has changed. Call this between compiles. */
  dropChanged(): void {
    for (const [key, { links, snapshot }] of this.mayHaveChanged.splice(0)) {
      for (const [statement, internalPath] of links) Object.assign(statement, { internalPath });
      if (!snapshot?.isUnchanged()) this.byPath.delete(key);
    }
  }
}
