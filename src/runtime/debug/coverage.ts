// Connects the counters in a binary to the test runner's coverage data, which has istanbul's format.
import type { Connect } from "../loading/load.js";

interface FileCounts {
  s: Record<number, number>;
  f: Record<number, number>;
  b: Record<number, number[]>;
}

/** The file's index, the kind of counter, its key in the file's data, and for a branch, which path. */
type Counter = [file: number, kind: keyof FileCounts, key: number, path: number];

/**
 * Adds the import that the binary calls with a counter's index. `variable` is the global in which
 * the runner collects its data. It has no entry for a file that the user has excluded.
 */
export function withCounters<Exports>(
  variable: string,
  paths: string[],
  counters: Counter[],
  connect: Connect<Exports>,
): Connect<Exports> {
  return (imports, mode) => {
    const data = Reflect.get(globalThis, variable) as Record<string, FileCounts | undefined>;
    const files = paths.map((path) => data?.[path]);
    const count = (index: number): void => {
      const [file, kind, key, path] = counters[index];
      const counts = files[file];
      if (!counts) return;
      if (kind === "b") counts.b[key][path]++;
      else counts[kind][key]++;
    };
    const connection = connect(imports, mode);
    return { ...connection, imports: { ...connection.imports, "asc-loader/coverage": { count } } };
  };
}
