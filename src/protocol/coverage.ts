// What there is to cover in a program, in the format of istanbul's `FileCoverage`.

/** The module and the name of the function that a binary with counters imports. */
export const COUNT_IMPORT = { module: "asc-loader/coverage", name: "count" };

/** Lines start at 1, and columns at 0. The `else` that an `if` does not have has no position. */
export interface Location {
  start: { line?: number; column?: number };
  end: { line?: number; column?: number };
}

export interface Branch {
  type: "if" | "switch" | "cond-expr" | "binary-expr" | "default-arg";
  line?: number;
  loc: Location;
  /** One for each path that the code can take. */
  locations: Location[];
}

export interface FileOutline {
  /** Relative to the project's root. */
  file: string;
  statements: Location[];
  functions: { name: string; line?: number; decl: Location; loc: Location }[];
  branches: Branch[];
}

/** An index into the files, then into the file's statements, functions or branches, then the paths. */
export type Counter = [file: number, kind: "s" | "f" | "b", index: number, path: number];

export interface Coverage {
  files: FileOutline[];
  /** By the number that the binary passes to `COUNT_IMPORT`. */
  counters: Counter[];
}
