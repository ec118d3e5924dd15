// Prints the code of a fixture's own functions, as the loader builds them.
//
//   node scripts/show-code.js <file> [production | development]
const path = require("node:path");
const { promisify } = require("node:util");
const { createFsFromVolume, Volume } = require("memfs");
const webpack = require("webpack");

async function build(file, mode) {
  const options = { cache: false, limit: 0, name: "out.wasm", debug: true };
  const compiler = webpack({
    mode,
    context: path.dirname(file),
    entry: file,
    output: { path: "/" },
    optimization: { minimize: false },
    module: { rules: [{ test: /\.ts$/, loader: path.join(__dirname, "../dist"), options }] },
  });
  compiler.outputFileSystem = createFsFromVolume(new Volume());
  const stats = await promisify(compiler.run.bind(compiler))();
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  return compiler.outputFileSystem.readFileSync("/out.wasm");
}

/** The text of the functions that come from `file`. The standard library's are left out. */
async function showCode(file, mode = "production") {
  const [binary, { default: binaryen }] = await Promise.all([
    build(path.resolve(file), mode),
    import("assemblyscript/binaryen"),
  ]);
  const module = binaryen.readBinary(binary);
  module.setFeatures(binaryen.Features.All);
  const own = new RegExp(`^ \\(func \\$"?(export:|start:)?${path.basename(file, ".ts")}\\b`);
  const parts = module.emitStackIR().split(/^(?= \(func |\))/m);
  return parts
    .filter((part) => own.test(part))
    .sort()
    .join("");
}

if (require.main === module) showCode(...process.argv.slice(2)).then(console.log);
module.exports = { showCode };
