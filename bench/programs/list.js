// The programs in assembly/. Each exports `run()`, which returns a number that depends on all its work.
// A program with a twin is also valid JavaScript once its types are removed.
const program = (kind, about, more) => ({ kind, about, twin: true, ...more });

module.exports = {
  matrix: program("indexing", "Matrix product, Float64Array"),
  sieve: program("indexing", "Prime sieve, Uint8Array"),
  checksum: program("indexing", "CRC-32 with a table"),
  life: program("indexing", "Game of Life, i32[][]"),
  quicksort: program("indexing", "Quicksort, i32[]"),
  paths: program("indexing", "Shortest path with a heap class"),
  particles: program("indexing", "An array of particles"),
  shapes: program("indexing", "Interface calls and reduce"),
  search: program("indexing", "Binary search tree"),
  distance: program("indexing", "Edit distance of two strings"),
  tokens: program("indexing", "A tokenizer class"),
  counts: program("indexing", "Word counts in a Map"),
  trees: program("allocating", "Short-lived trees"),
  vectors: program("allocating", "Immutable vectors"),
  report: program("allocating", "Joining and splitting strings"),
  json: program("allocating", "json-as", { twin: false, transform: "json-as/transform" }),
  bignum: program("allocating", "as-bignum", { twin: false }),
  pointers: program("other", "Hand-tuned, raw pointers", { twin: false }),
  unchecked: program("other", "Hand-tuned, unchecked()", { twin: false }),
  interest: program("other", "Math.pow, exp and log"),
};
