// Runs ordinary programs as we build them, as `asc -O3 --noAssert` does, and as JavaScript.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const { gzipSync } = require("node:zlib");
const typescript = require("typescript");
const webpack = require("webpack");
const { ENGINES, isInstalled, runPage } = require("../../test/support/engines");
const { ISOLATED } = require("../../test/support/server");
const { ASC } = require("../projects");
const programs = require("./list");

const sources = path.join(__dirname, "assembly");
const folder = path.join(__dirname, "../.work/programs");
fs.mkdirSync(folder, { recursive: true });
const request = (file) => JSON.stringify(path.join(__dirname, file));
const write = (name, text) => fs.writeFileSync(path.join(folder, name), text);

function buildWithAsc(name, transform) {
  const binary = path.join(folder, `${name}.wasm`);
  const options = ["-O3", "--noAssert", ...(transform ? ["--transform", transform] : [])];
  execFileSync(
    process.execPath,
    [ASC, path.join(sources, `${name}.ts`), "-o", binary, ...options],
    {
      cwd: path.join(__dirname, "../.."),
      stdio: "pipe",
    },
  );
  return fs.readFileSync(binary);
}

function writeTwin(name) {
  const source = fs.readFileSync(path.join(sources, `${name}.ts`), "utf8");
  const compilerOptions = { target: "es2022", module: "es2022", useDefineForClassFields: false };
  write(`${name}.js`, typescript.transpileModule(source, { compilerOptions }).outputText);
}

/** Bundles a script that defines `measure()`, and finds the binary that the loader has put in it. */
async function bundle(entry, more) {
  write("entry.js", entry);
  const options = { cache: false, limit: true, ...more };
  const stats = await promisify(webpack)({
    mode: "production",
    context: folder,
    entry: "./entry.js",
    output: { path: path.join(folder, "dist"), publicPath: "" },
    performance: false,
    module: { rules: [{ test: /\.ts$/, loader: require.resolve("../../dist"), options }] },
  });
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  const script = fs.readFileSync(path.join(folder, "dist/main.js"), "utf8");
  return { script, binary: Buffer.from(/AGFzbQ[\w+/=]+/.exec(script)[0], "base64") };
}

/** Runs the script in Node, and in each browser that is installed. */
async function runInEngines(script) {
  const input = `${script};measure().then((times) => console.log(JSON.stringify(times)))`;
  const times = { Node: JSON.parse(execFileSync(process.execPath, { input })) };
  // The pause lets the browser finish starting.
  const assets = { "main.js": `${script};setTimeout(() => report(measure()), 1500)` };
  for (const engine of ENGINES.filter(isInstalled))
    times[engine] = await runPage(engine, assets, { headers: ISOLATED, timeout: 600_000 });
  return times;
}

/** For each program: the size of our binary relative to asc's, gzipped, and the times in each engine. */
async function measurePrograms(names = Object.keys(programs)) {
  const results = [];
  for (const name of names) {
    const { twin, transform } = programs[name];
    const plainBinary = buildWithAsc(name, transform);
    if (twin) [name, "random"].forEach(writeTwin);
    const entry = `import instantiate from ${request(`assembly/${name}.ts`)};
import { measureProgram } from ${request("measure.mjs")};
${twin ? `import { run as twin } from "./${name}.js";` : "const twin = undefined;"}
globalThis.measure = () => measureProgram(instantiate, [${[...plainBinary]}], twin);`;
    const { script, binary } = await bundle(entry, { transform });
    const size = gzipSync(binary).length / gzipSync(plainBinary).length;
    results.push({ name, ...programs[name], size, times: await runInEngines(script) });
  }
  return results;
}

/** The times of the filter example, with its copies in and out, and of its JavaScript twin. */
async function measureFilter() {
  const entry = `import instantiate from ${request("../../examples/filter/assembly/blur.ts")};
import { blur } from ${request("../../examples/filter/blur.mjs")};
import { measureBlur } from ${request("measure.mjs")};
globalThis.measure = () => measureBlur(instantiate, blur);`;
  return runInEngines((await bundle(entry)).script);
}

async function measurePauses() {
  const entry = `import instantiate from ${request("assembly/pauses.ts")};
import { measurePauses } from ${request("measure.mjs")};
globalThis.measure = () => measurePauses(instantiate);`;
  const rows = {};
  for (const runtime of ["marksweep", "incremental"]) {
    const engines = await runInEngines((await bundle(entry, { runtime })).script);
    for (const [engine, pauses] of Object.entries(engines))
      rows[`${runtime} in ${engine}`] = Object.fromEntries(
        Object.entries(pauses).map(([count, time]) => [count, Number(time.toFixed(1))]),
      );
  }
  return rows;
}

module.exports = { measureFilter, measurePauses, measurePrograms };
