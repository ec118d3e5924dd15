const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { TEXT, workloads } = require("./workloads");

const ASC = require.resolve("assemblyscript/bin/asc.js");
const ours = (options) => ({
  loader: require.resolve("../dist"),
  options: (folder) => ({ limit: 0, cache: path.join(folder, "cache"), ...options }),
  use: (name) => `import("./${name}.ts").then((module) => module.default())`,
});
const compileFile = (file) => `WebAssembly.compile(require("fs").readFileSync(${file}))`;

/** `use(name)` is an expression for the promise of a module's exports. */
const contenders = {
  ours: ours({}),
  // The peer fixes these for production, and they take longer than our defaults.
  oursAsPeer: ours({ shrinkLevel: 2, converge: true }),
  unoptimized: ours({ extraOptimizations: false }),
  peer: {
    loader: require.resolve("@szacskesz/as-loader"),
    options: () => ({}),
    use: (name) =>
      `import("./${name}.ts").then(async ({ url, instantiate }) => instantiate(await ${compileFile('__dirname + "/" + url + ".wasm"')}, { env: {} }))`,
  },
  cli: {
    before(folder, name) {
      const options = "-O3 --shrinkLevel 1 --noAssert --bindings raw".split(" ");
      execFileSync(process.execPath, [ASC, `${name}.ts`, "-o", `built/${name}.wasm`, ...options], {
        cwd: folder,
        stdio: "pipe",
      });
    },
    use: (name) =>
      `import("./built/${name}.js").then(async ({ instantiate }) => instantiate(await ${compileFile(`__dirname + "/../built/${name}.wasm"`)}, { env: {} }))`,
  },
  floor: { use: (name) => `import("./${name}.js")` },
};

class Project {
  constructor(workload, contender) {
    this.workload = workloads[workload];
    this.contender = contenders[contender];
    this.folder = path.join(__dirname, ".work", `${workload}-${contender}`);
    this.names = Array.from({ length: this.workload.count }, (_, index) => `module${index}`);
  }

  create() {
    fs.rmSync(this.folder, { recursive: true, force: true });
    fs.mkdirSync(this.folder, { recursive: true });
    this.names.forEach((_, index) => this.write(index, index));
    const all = this.names.map((name) =>
      this.contender.use(name).replace("import(", 'import(/* webpackMode: "eager" */ '),
    );
    const entry = `Promise.all([${all}]).then((all) => console.log(all.map((wasm) => wasm.run("${TEXT}")).join()));`;
    fs.writeFileSync(path.join(this.folder, "index.js"), entry);
    return this;
  }

  write(index, edit) {
    const file = path.join(this.folder, this.names[index]);
    if (this.contender === contenders.floor) {
      fs.writeFileSync(`${file}.js`, `export const run = () => "${this.workload.expected(edit)}";`);
    } else {
      fs.writeFileSync(`${file}.ts`, this.workload.source(edit));
    }
  }

  config(mode) {
    const { loader } = this.contender;
    // With a transform, the default is no cache.
    const options = (folder) => ({
      ...this.contender.options(folder),
      ...(this.workload.options && this.contender === contenders.ours && { cache: undefined }),
    });
    return {
      mode,
      context: this.folder,
      target: "node",
      entry: "./index.js",
      output: { path: path.join(this.folder, "dist"), publicPath: "" },
      module: {
        rules: loader
          ? [
              {
                test: /\.ts$/,
                loader,
                options: { ...options(this.folder), ...this.workload.options },
              },
            ]
          : [],
      },
    };
  }

  /** Runs the bundle, and throws unless it gives the answers of the sources as last edited. */
  check(firstEdit = 0) {
    const printed = String(
      execFileSync(process.execPath, [path.join(this.folder, "dist/main.js")]),
    ).trim();
    const expected = this.names
      .map((_, index) => this.workload.expected(index || firstEdit))
      .join();
    if (printed !== expected) throw new Error(`${this.folder} gave ${printed}, not ${expected}`);
  }
}

module.exports = { ASC, Project };
