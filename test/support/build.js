const fs = require("node:fs");
const path = require("node:path");

/** `TEST_COLLECTOR` chooses the collector for each build that does not do so itself. */
function withTestCollector(options) {
  const { TEST_COLLECTOR: name } = process.env;
  if (!name || options.runtime) return options;
  if (name === "incremental") return { ...options, runtime: name };
  return { ...options, use: ["ASC_GC_STRESS=1"].concat(options.use ?? []) };
}

/** A configuration with one rule. `options` are the loader's, and `rule` adds to the rule. */
function configure(folder, { options = {}, rule = {}, output = {}, ...rest } = {}) {
  return {
    context: folder,
    mode: "development",
    devtool: false,
    target: "node",
    entry: "./index.ts",
    module: {
      rules: [
        { test: /\.ts$/, loader: "asc-loader", options: withTestCollector(options), ...rule },
      ],
    },
    output: { path: path.join(folder, "dist"), library: { type: "commonjs2" }, ...output },
    ...rest,
  };
}

const { outsideJest } = globalThis;
const BUNDLERS = {
  webpack: (config) => outsideJest.require("webpack")(config),
  Rspack: (config) => outsideJest.require("@rspack/core").rspack(config),
};

function createCompiler(folder, { bundler = "webpack", inputFileSystem, ...settings } = {}) {
  const compiler = BUNDLERS[bundler](outsideJest.adopt(configure(folder, settings)));
  const { createFsFromVolume, Volume } = outsideJest.require("memfs");
  compiler.outputFileSystem = createFsFromVolume(new Volume());
  if (inputFileSystem) compiler.inputFileSystem = inputFileSystem;
  return compiler;
}

function summarize(compiler, stats) {
  const {
    errors,
    warnings,
    assets: listed = [],
  } = stats.toJson({
    all: false,
    errors: true,
    warnings: true,
    errorDetails: true,
    assets: true,
    cachedAssets: true,
  });
  const { outputFileSystem, outputPath } = compiler;
  const assets = {};
  for (const name of Object.keys(stats.compilation.assets)) {
    const file = path.join(outputPath, name.replace(/\?.*/, ""));
    if (outputFileSystem.existsSync(file))
      assets[name.replace(/\?.*/, "")] = Buffer.from(outputFileSystem.readFileSync(file));
  }
  const text = ({ message, details }) => [message, details].filter(Boolean).join("\n");
  return {
    stats,
    assets,
    info: Object.fromEntries(listed.map(({ name, info }) => [name, info])),
    binaries: Object.keys(assets).filter((name) => name.endsWith(".wasm")),
    errors: errors.map(text),
    warnings: warnings.map(text),
    logs: [...(stats.compilation.logging?.entries?.() ?? [])]
      .filter(([origin]) => origin.includes("|asc-loader|"))
      .flatMap(([, entries]) => entries.map(({ args }) => args.join(" "))),
  };
}

/** Builds into memfs, and gives the result whatever its errors. */
async function tryBuild(folder, settings) {
  const compiler = createCompiler(folder, settings);
  const stats = await new Promise((resolve, reject) =>
    compiler.run((error, done) => (error ? reject(error) : resolve(done))),
  );
  const result = summarize(compiler, stats);
  await new Promise((resolve) => compiler.close(resolve));
  return result;
}

/** Builds, and insists on no error and no warning. */
async function build(folder, settings) {
  const result = await tryBuild(folder, settings);
  expect([...result.errors, ...result.warnings]).toEqual([]);
  return result;
}

/** Gives the one error of a build. */
async function buildError(folder, settings) {
  const { errors } = await tryBuild(folder, settings);
  expect(errors).toHaveLength(1);
  return errors[0];
}

/** Watches. `until(test)` gives the first build from now on, or the latest, that passes the test. */
function watch(folder, settings) {
  // webpack builds once more for files that are younger than the clock's accuracy.
  const past = new Date(Date.now() - 60_000);
  for (const name of ["", "node_modules", ...fs.readdirSync(folder)])
    fs.lutimesSync(path.join(folder, name), past, past);

  const compiler = createCompiler(folder, settings);
  const results = [];
  let wake = () => {};
  const watching = compiler.watch({ aggregateTimeout: 10 }, (error, stats) => {
    results.push(error ? { errors: [String(error)] } : summarize(compiler, stats));
    wake();
  });
  return {
    async until(test) {
      for (;;) {
        const seen = results.length;
        if (seen > 0 && (await test(results.at(-1)))) return results[seen - 1];
        if (results.length === seen) await new Promise((resolve) => (wake = resolve));
      }
    },
    close: () => new Promise((resolve) => watching.close(resolve)),
  };
}

module.exports = { build, buildError, configure, tryBuild, watch };
