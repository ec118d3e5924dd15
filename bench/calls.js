const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { promisify } = require("node:util");
const webpack = require("webpack");
const { findChromium, launchChromium } = require("../test/support/chromium");
const { ASC } = require("./projects");

const folder = path.join(__dirname, ".work/calls");
const ADD = "export function add(a: i32, b: i32): i32 { return a + b; }";

async function bundle(entry, options, { target = "web", ...output }) {
  const rules = [
    { test: /\.ts$/, loader: require.resolve("../dist"), options: { cache: false, ...options } },
  ];
  const config = {
    mode: "production",
    target,
    context: folder,
    entry,
    output: { path: path.join(folder, "dist"), ...output },
    module: { rules },
  };
  const stats = await promisify(webpack)(config);
  if (stats.hasErrors()) throw new Error(stats.toString("errors-only"));
  return fs.readFileSync(path.join(folder, "dist/main.js"), "utf8");
}

function write(files) {
  fs.mkdirSync(folder, { recursive: true });
  for (const [name, text] of Object.entries(files)) fs.writeFileSync(path.join(folder, name), text);
}

/** Times round trips through our bindings and asc's, in Node and, if there is one, Chromium. */
async function measureCalls() {
  write({
    "echo.ts": `${ADD}
export function echoString(value: string): string { return value; }
export function echoDoubles(value: f64[]): f64[] { return value; }
export function echoFloats(value: Float32Array): Float32Array { return value; }
class Entry { id: i32; name: string = ""; }
export function echoEntries(value: Entry[]): Entry[] { return value; }`,
    "objects.ts": `${ADD}
export class V { constructor(public x: i32, public y: i32) {} plus(n: i32): i32 { return this.x + n; } }
@external("env", "next") declare function next(n: i32): i32;
export function viaHost(count: i32): i32 { let n = 0; while (count--) n = next(n); return n; }
export function viaCallback(count: i32, f: (n: i32) => i32): i32 { let n = 0; while (count--) n = f(n); return n; }`,
    "entry.mjs": fs.readFileSync(path.join(__dirname, "calls-entry.mjs")),
  });
  execFileSync(
    process.execPath,
    [ASC, ..."echo.ts -o built/echo.wasm -O3 --shrinkLevel 1 --noAssert --bindings raw".split(" ")],
    { cwd: folder },
  );
  write({
    "built/bytes.json": JSON.stringify([...fs.readFileSync(path.join(folder, "built/echo.wasm"))]),
  });
  return measureInEngines("./entry.mjs");
}

/** Bundles an entry that defines `measure`, and runs that in Node and, if there is one, Chromium. */
async function measureInEngines(entry) {
  const codeFor = (target) => bundle(entry, { limit: true }, { target });
  const script = `${await codeFor("node")};measure().then((results) => console.log(JSON.stringify(results)))`;
  const results = { Node: JSON.parse(execFileSync(process.execPath, { input: script })) };
  if (findChromium()) {
    const browser = await launchChromium();
    results.Chromium = await (
      await browser.newPage()
    ).evaluate(`${await codeFor("web")};measure()`);
    await browser.close();
  }
  return results;
}

const SIZED = {
  add: [ADD, "add(1, 2)"],
  greet: [
    'export function greet(name: string): string { return "Hello, " + name + "!"; }',
    'greet("Ada")',
  ],
};

/** The bytes of a minified web bundle that loads an emitted module and calls it. */
async function measureSize(name, publicPath) {
  const [source, call] = SIZED[name];
  write({
    "sized.ts": source,
    "sized.js": `import load from "./sized.ts"; load().then((wasm) => console.log(wasm.${call}));`,
  });
  return Buffer.byteLength(await bundle("./sized.js", { limit: 0 }, { publicPath }));
}

module.exports = { bundle, folder, measureCalls, measureInEngines, measureSize, write };
