const fs = require("node:fs");
const path = require("node:path");
const { writeFiles } = require("../../support/project");
const {
  attempt,
  hosted,
  installed,
  openOutput,
  run,
  start,
  webpack,
} = require("./support/applications");
const { ANSWERS, SUITE } = require("./support/suite");

const NODE_22 = process.env.INSTALLED_NODE_22;
const json = JSON.stringify;
const fileFor = (format) => `index.${format === "cjs" ? "cjs" : "js"}`;

// Rollup needs a plugin to find a package. This is the least that the suite needs.
const FIND_RUNTIME = `{ name: "runtime", resolveId: (id) => id === "asc-loader/runtime" ? ${json(installed("asc-loader/dist/esm/runtime/index.js"))} : null }`;
const forRollup =
  (name, command, more) =>
  (format, options, entry = "src/answers.js") => ({
    command: [installed(command), "-c"],
    watchFlags: ["--watch"],
    files: {
      [`${name}.config.mjs`]: `import asc from "asc-loader/rollup";
export default { input: ${json(entry)}, ${more(format)} plugins: [asc(${json(options)}), ${FIND_RUNTIME}],
  output: { dir: "dist", format: ${json(format)}, name: "library", entryFileNames: ${json(`deep/${fileFor(format)}`)} } };`,
    },
  });

/** Each gives the files and the command that build `entry` to `dist/deep/index.js`, or `.cjs`. */
const TOOLS = {
  Rollup: forRollup("rollup", "rollup/dist/bin/rollup", () => ""),
  Rolldown: forRollup("rolldown", "rolldown/bin/cli.mjs", (format) =>
    format === "cjs" ? 'platform: "node",' : "",
  ),
  esbuild: (format, options, entry = "src/answers.js") => ({
    command: ["build.mjs"],
    watchFlags: ["--watch"],
    files: {
      "build.mjs": `import * as esbuild from "esbuild"; import asc from "asc-loader/esbuild";
const options = { entryPoints: [${json(entry)}], bundle: true, format: ${json(format)}, globalName: "library", logLevel: "info",
  platform: ${json(format === "cjs" ? "node" : "browser")}, outfile: ${json(`dist/deep/${fileFor(format)}`)}, plugins: [asc(${json(options)})] };
if (process.argv[2]) await (await esbuild.context(options)).watch();
else await esbuild.build(options).catch(() => process.exit(1));`,
    },
  }),
  tsup: (format, options, entry = "src/answers.js") => ({
    command: [installed("tsup/dist/cli-default.js")],
    files: {
      "tsup.config.mjs": `import asc from "asc-loader/esbuild";
export default { entry: { "deep/index": ${json(entry)} }, format: ${json(format)}, target: "es2022", esbuildPlugins: [asc(${json(options)})] };`,
    },
  }),
  tsdown: (format, options, entry = "src/answers.js") => ({
    node: NODE_22,
    command: [installed(".bin/tsdown")],
    files: {
      "tsdown.config.mjs": `import asc from "asc-loader/rollup";
export default { entry: { "deep/index": ${json(entry)} }, format: ${json(format)}, fixedExtension: false, plugins: [asc(${json(options)})] };`,
    },
  }),
  Vite: (format, options, entry = "src/answers.js") => ({
    command: [installed("vite/bin/vite.js"), "build"],
    files: {
      "vite.config.js": `import asc from "asc-loader/vite";
export default { plugins: [asc(${json(options)})], build: { lib: { entry: ${json(entry)}, name: "library",
  formats: [${json(format === "esm" ? "es" : format)}], fileName: () => ${json(`deep/${fileFor(format)}`)} } } };`,
    },
  }),
};

async function buildLibrary(tool, format, options, files = SUITE, entry = undefined) {
  const { command, node, files: config } = TOOLS[tool](format, options, entry);
  const folder = hosted({ ...files, ...config });
  const output = await run(folder, command, node);
  const built = fs.readdirSync(path.join(folder, "dist"), { recursive: true });
  return { folder, output, binaries: built.filter((name) => name.endsWith(".wasm")) };
}

/** Runs the library from another working directory. */
function answersOf(folder, format) {
  const file = json(path.join(folder, "dist/deep", fileFor(format)));
  return run(hosted({}), [
    "-e",
    `import(${file}).then((all) => (all.answers ?? all.default.answers)()).then(console.log)`,
  ]);
}

describe.each(Object.keys(TOOLS))("%s", (tool) => {
  test("builds an ES module that runs in Node, and carries its binary through webpack to a page", async () => {
    const { folder, binaries } = await buildLibrary(tool, "esm", {
      limit: 4096,
      declaration: true,
    });
    expect([await answersOf(folder, "esm"), binaries]).toEqual([
      ANSWERS,
      [expect.stringContaining("large")],
    ]);
    expect(fs.existsSync(path.join(folder, "src/assembly/small.wasm.d.ts"))).toBe(true);

    const app = hosted({
      "node_modules/library/package.json": { type: "module", exports: "./deep/index.js" },
      "src/index.js":
        'import { answers } from "library"; document.querySelector("p").textContent = await answers();',
    });
    fs.cpSync(path.join(folder, "dist"), path.join(app, "node_modules/library"), {
      recursive: true,
    });
    await webpack(app, {});
    const page = await openOutput(
      path.join(app, "dist"),
      '<!doctype html><p></p><script src="main.js"></script>',
    );
    await page.shows("p", ANSWERS);
    expect(page.binaries).toEqual([200]);
  });

  test("builds CommonJS, and warns of an entry of include that matches nothing", async () => {
    const { folder, output, binaries } = await buildLibrary(tool, "cjs", {
      include: ["src/assembly/*.ts", "src/asembly"],
    });
    expect(output).toContain('"src/asembly" in "include" matches no .ts file');
    expect([await answersOf(folder, "cjs"), binaries.length]).toEqual([
      ANSWERS,
      tool === "Vite" ? 0 : 1,
    ]);
    expect(/would leave behind/.test(output)).toBe(tool === "Rollup");
  });

  test("reports an error at its line", async () => {
    const { command, node, files } = TOOLS[tool]("esm", {}, "src/assembly/small.ts");
    const folder = hosted({
      ...SUITE,
      ...files,
      "src/assembly/divisor.ts": "export const DIVISOR = nope;",
    });
    const { status, output } = await attempt(folder, command, node);
    expect([status, output]).toEqual([
      1,
      expect.stringContaining("src/assembly/divisor.ts:1:24 - TS2304"),
    ]);
  });
});

describe.each(["Rollup", "Rolldown", "esbuild"])("%s", (tool) => {
  test("builds a script for a page", async () => {
    const { folder } = await buildLibrary(tool, "iife", { limit: 4096 });
    const { shows } = await openOutput(
      path.join(folder, "dist"),
      '<!doctype html><p></p><script src="deep/index.js"></script><script>library.answers().then((text) => (document.querySelector("p").textContent = text))</script>',
    );
    await shows("p", ANSWERS);
  });

  test("watches the files that a source imports, a missing one too, and follows paths", async () => {
    const { command, watchFlags, files } = TOOLS[tool]("esm", { limit: 0, declaration: true });
    const folder = hosted({
      ...files,
      "tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      "src/answers.js":
        'import create from "./assembly/value"; export const answers = async () => (await create()).value();',
      "src/assembly/value.ts":
        'import { BASE } from "@/assembly/base"; export function value(): i32 { return BASE / 2; }',
    });
    const watching = start(folder, [...command, ...watchFlags]);
    await watching.prints(/not found/);
    for (const base of [7, 9]) {
      await watching.settled();
      writeFiles(folder, { "src/assembly/base.ts": `export const BASE = ${base};` });
      await watching.prints(/created|Rebuilt|build finished/);
      expect(await answersOf(folder, "esm")).toBe(String(base >> 1));
    }
  });
});

test("tsdown bundles the types of a source into a library's declaration", async () => {
  const { folder } = await buildLibrary(
    "tsdown",
    "esm",
    { declaration: true },
    {
      "package.json": { type: "module", types: "dist/deep/index.d.ts" },
      "tsconfig.json": {
        compilerOptions: { module: "preserve", declaration: true, moduleSuffixes: [".wasm.d", ""] },
        include: ["src/*.ts"],
      },
      "src/assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
      "src/index.ts": 'export { default as createHalf } from "./assembly/half";',
    },
    "src/index.ts",
  );
  expect(fs.readFileSync(path.join(folder, "dist/deep/index.d.ts"), "utf8")).toContain(
    "half(n: number): number",
  );
});

test.each(["Rollup", "Rolldown"])("Vite's plugin in %s names the right one", async (tool) => {
  const { command, files } = TOOLS[tool]("esm", {});
  const [[name, text]] = Object.entries(files);
  const folder = hosted({ ...SUITE, [name]: text.replace("asc-loader/rollup", "asc-loader/vite") });
  expect((await attempt(folder, command)).output).toContain('use "asc-loader/rollup"');
});
