const { execFile } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");
const { build } = require("./build");
const { temporaryFolder, writeFiles } = require("./project");

/** Copies a build from memfs to a new folder. */
function save({ assets }) {
  const folder = temporaryFolder();
  writeFiles(folder, assets);
  return folder;
}

function evaluate(file, hidden) {
  const module = { exports: {} };
  const load = (request) =>
    request.startsWith(".")
      ? evaluate(path.resolve(file, "..", request), hidden)
      : require(request);
  const run = new Function(
    "module",
    "exports",
    "require",
    "__filename",
    "__dirname",
    ...hidden,
    fs.readFileSync(file, "utf8"),
  );
  run(module, module.exports, load, file, path.dirname(file));
  return module.exports;
}

/** Runs a CommonJS bundle here, and gives its exports. It sees the `hidden` globals as undefined. */
function load(result, { hidden = [] } = {}) {
  return evaluate(path.join(save(result), "main.js"), hidden);
}

/** Runs a bundle in a realm of its own, with the language's globals and `globals`. */
function loadInRealm({ assets }, globals = {}, prelude = "") {
  const context = vm.createContext(globals);
  vm.runInContext(prelude, context);
  const run = (name) => {
    const module = { exports: {} };
    const load = (request) =>
      request.startsWith(".") ? run(path.posix.normalize(request)) : require(request);
    vm.runInContext(`(function (module, exports, require) {${assets[name]}\n})`, context)(
      module,
      module.exports,
      load,
    );
    return module.exports;
  };
  return run("main.js");
}

/** Builds a project's entry, and gives the exports of an instance. */
async function instantiate(folder, settings, imports) {
  return load(await build(folder, settings)).default(imports);
}

/** Runs a program to its end. */
function execute(program, parameters, options = {}) {
  return new Promise((resolve) => {
    execFile(
      program,
      parameters,
      { ...options, env: { ...process.env, NO_COLOR: "1", ...options.env } },
      (error, stdout, stderr) =>
        resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}

/** Runs Node, insists that it succeeds, and gives what it printed. */
async function node(parameters, options) {
  const result = await execute(process.execPath, parameters, options);
  expect(result).toEqual(expect.objectContaining({ status: 0 }));
  return result.stdout.trim();
}

module.exports = { evaluate, execute, instantiate, load, loadInRealm, node, save };
