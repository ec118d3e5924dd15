// The data with which the glue finds the place in the source for a WebAssembly stack frame.

/** A function of the binary that has code from the user's files. */
export interface SourceFunction {
  index: number;
  /** The offsets of its body in the binary. */
  start: number;
  end: number;
  /** Its name in the engine's stack frames. Empty if the binary has no names. */
  nameInBinary: string;
  /** The name to show. Empty for top-level code and for a function expression. */
  name: string;
  /**
   * A list of `offset:file:line:column`, separated by spaces. The offset is relative to `start`, and
   * the file is an index into `files`. An offset alone starts code that asc has generated.
   */
  places: string;
}

export interface StackTable {
  /** Relative to the project's root. */
  files: string[];
  functions: SourceFunction[];
  /** The exported functions that cannot throw or trap, and so need no wrapper. */
  infallible: string[];
}
