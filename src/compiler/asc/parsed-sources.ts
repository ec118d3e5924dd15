// Reuses the syntax trees of unchanged files from earlier compiles on this thread, which saves most
// of the time of a rebuild. Relies on `parseFile` having no other effects that matter than those
// repeated here, and on asc changing nothing in the standard library but `debugInfoIndex`.
import { createTokenizer } from "./check.js";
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
const IGNORED_FIELDS = ["debugInfoIndex", "lineCache", "lineColumn"];

function valuesOf(object: object): unknown[] {
  if (Array.isArray(object)) return object;
  return "statements" in object && "text" in object
    ? Object.entries(object).flatMap(([key, value]) =>
        IGNORED_FIELDS.includes(key) ? [] : [value],
      )
    : Object.values(object);
}

function codeOf(owner: object): unknown[] {
  return Object.values(Object.getOwnPropertyDescriptors(owner)).map(
    ({ value, get }) => get ?? (value as unknown),
  );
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
  private readonly parserCode: Snapshot;
  private mayHaveChanged: [path: string, parsed: Parsed][] = [];

  /**
   * `isForTransform`: the trees are only parsed, and then go to one compile with a transform. That
   * gets what a new thread would give it, and may change them as it likes.
   */
  constructor(
    private readonly toolchain: Toolchain,
    private readonly isForTransform = false,
  ) {
    const { Parser, Node } = toolchain.as;
    this.parserCode = new Snapshot(
      [Parser.prototype, Node, Object.getPrototypeOf(createTokenizer(toolchain.as)) as object],
      codeOf,
    );
  }

  /** Makes `parser` use the saved trees. */
  attachTo(parser: Asc.Parser, hooks: Hooks): void {
    this.dropChanged();
    this.reused = 0;
    let isPatched: boolean | undefined;
    hooks.on("parseFile", (parseFile, text, path, isEntry) => {
      // A transform that changes how files are parsed has done so by now, and has to see each parsed.
      isPatched ??=
        !this.parserCode.isUnchanged() ||
        Object.entries(parser).some(
          ([key, value]) => typeof value === "function" && !key.endsWith("File"),
        );
      if (isPatched) return parseFile(text, path, isEntry);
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
      if (!isFixed && !this.isForTransform) parsed.snapshot ??= snapshotOf(parsed.source);
      if (!isFixed) this.mayHaveChanged.push([key, parsed]);
    });
  }

  /** Drops the trees that the last compile has changed. Call this between compiles. */
  dropChanged(): void {
    for (const [key, { links, snapshot }] of this.mayHaveChanged.splice(0)) {
      for (const [statement, internalPath] of links) Object.assign(statement, { internalPath });
      if (snapshot && !snapshot.isUnchanged()) this.byPath.delete(key);
    }
  }
}
