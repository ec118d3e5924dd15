/** How a strict project type-checks its imports of sources. */
const compilerOptions = {
  strict: true,
  noEmit: true,
  target: "es2022",
  module: "esnext",
  moduleResolution: "bundler",
  moduleSuffixes: [".wasm.d", ""],
  types: [],
};

module.exports = { compilerOptions };
