// What `@js.promise` costs, and what `?dce` saves.
const fs = require("node:fs");
const path = require("node:path");
const { gzipSync } = require("node:zlib");
const { bundle, folder, measureInEngines, write } = require("./calls");

const waitingSource = (
  mark,
) => `${mark} @external("app", "next") declare function next(n: i32): i32;
${mark} @external("app", "load") declare function load(url: string): string;
@external("app", "plain") declare function plain(n: i32): i32;

${mark} export function waits(count: i32): i32 { let n = 0; while (count--) n = next(n); return n; }
${mark} export function once(n: i32): i32 { return next(n); }
${mark} export function wordsAt(url: string): i32 { return load(url).split(" ").length; }

export function callsHost(count: i32): i32 { let n = 0; while (count--) n = plain(n); return n; }
export function splits(count: i32): i32 {
  let n = 0;
  while (count--) n += "a b c d e f g h".split(" ").length >> 3;
  return n;
}`;
const WAITING = { "marked.ts": waitingSource("@js.promise"), "unmarked.ts": waitingSource("") };

function measureWaiting() {
  write({ ...WAITING, "waiting.mjs": fs.readFileSync(path.join(__dirname, "waiting-entry.mjs")) });
  return measureInEngines("./waiting.mjs");
}

/** The files of a minified web bundle that emits the binary of `request`. */
async function filesFor(request, options) {
  const output = path.join(folder, "dist");
  fs.rmSync(output, { recursive: true, force: true });
  write({ "sized.js": `import load from "${request}"; globalThis.load = load;` });
  const script = await bundle("./sized.js", { limit: 0, ...options }, { publicPath: "/" });
  const binary = fs.readdirSync(output).find((name) => name.endsWith(".wasm"));
  return {
    JavaScript: Buffer.from(script),
    WebAssembly: fs.readFileSync(path.join(output, binary)),
  };
}

const gzippedBytes = (files) =>
  Object.values(files).reduce((sum, file) => sum + gzipSync(file).length, 0);

async function measureWaitingSize() {
  write(WAITING);
  const rows = {};
  for (const name of ["unmarked", "marked"]) {
    const files = await filesFor(`./${name}.ts`);
    rows[name] = {
      JavaScript: files.JavaScript.length,
      WebAssembly: files.WebAssembly.length,
      "both, gzipped": gzippedBytes(files),
    };
  }
  return rows;
}

/** The module has one export for each of the first twenty programs of the benchmark. */
async function measureDce() {
  const programs = path.join(__dirname, "programs/assembly");
  fs.cpSync(programs, path.join(folder, "programs"), { recursive: true });
  const names = Object.keys(require("./programs/list")).slice(0, 20);
  const lines = names.map(
    (name, index) => `export { run as run${index} } from "./programs/${name}";`,
  );
  write({ "twenty.ts": lines.join("\n") });
  const options = { transform: "json-as/transform" };
  const one = [];
  for (const index of names.keys())
    one.push(gzippedBytes(await filesFor(`./twenty.ts?dce=1&run${index}`, options)));
  one.sort((a, b) => a - b);
  return {
    "all exports": gzippedBytes(await filesFor("./twenty.ts", options)),
    "one export, median": one[one.length >> 1],
    "one export, least": one[0],
    "one export, most": one.at(-1),
  };
}

module.exports = { measureDce, measureWaiting, measureWaitingSize };
