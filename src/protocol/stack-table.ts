// The data with which the glue finds the place in the source for a WebAssembly stack frame.

/** A function of the binary that has code from the user's files. */
export type SourceFunction = [
  index: number,
  /** The offsets of its body in the binary. */
  start: number,
  end: number,
  /** Its name in the engine's stack frames. Empty if the binary has no names. */
  nameInBinary: string,
  /** The name to show. Without one, Jest cannot read a path that has parentheses. */
  name: string,
  /**
   * Four numbers for each place: the offset from `start`, an index into `files`, the line and the
   * column. The file is -1 for code that asc has generated.
   */
  places: number[],
];

export interface StackTable {
  /** Relative to the project's root. */
  files: string[];
  /** A list of `SourceFunction` as JSON, because a bundler parses one string much faster. */
  functions: string;
  /** The exported functions that cannot throw or trap, and so need no wrapper. */
  infallible: string[];
}
