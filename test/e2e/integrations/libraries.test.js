const fs = require("node:fs");
const path = require("node:path");
const { writeFiles } = require("../../support/project");
const {
  attempt,
  hosted,
  installed,
  testWith,
  openOutput,
  run,
  start,
  webpack,
} = require("./support/applications");
const { fileFor, TOOLS } = require("./support/bundlers");
const { ANSWERS, SUITE } = require("./support/suite");

const json = JSON.stringify;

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

/** Builds with more settings in the tool's configuration, and returns the answers. */
async function answersWith(tool, change) {
  const format = "esm";
  const { command, files: config } = TOOLS[tool](format, { limit: 0 });
  const [[name, text]] = Object.entries(config);
  const folder = hosted({ ...SUITE, [name]: change(text) });
  await run(folder, command);
  const built = fs.readFileSync(path.join(folder, "dist/deep", fileFor(format)), "utf8");
  expect(built).not.toMatch(/from ["'][^"']*dist\/esm\/runtime\/(?!index)/);
  return answersOf(folder, format);
}

test.each([
  ['absPaths: ["metafile"]'],
  ['target: "es2019", supported: { bigint: true }'],
  ["mangleProps: /^_/"],
  ['external: ["../node_modules/asc-loader/dist/esm/runtime/loading/*"]'],
  ['absWorkingDir: (await import("node:fs")).symlinkSync(".", "link") ?? process.cwd() + "/link"'],
])("esbuild with %s", async (setting) => {
  expect(
    await answersWith("esbuild", (text) => text.replace("bundle: true", `$&, ${setting}`)),
  ).toBe(ANSWERS);
});

test("esbuild warns if it renames an export in JavaScript", async () => {
  const { command, files } = TOOLS.esbuild("esm", {}, "assembly/a.ts");
  const folder = hosted({
    "build.mjs": files["build.mjs"].replace("bundle: true", "$&, mangleProps: /^_/"),
    "assembly/a.ts": 'export function _name(): string { return "a"; }',
  });
  expect(await run(folder, command)).toContain('"mangleProps" renames _name in JavaScript');
});

test.each([
  ["Rollup", "input:", "external: [/node_modules\\/(?!.*runtime.index)/], $&"],
  ["Rolldown", "input:", "external: [/node_modules\\/(?!.*runtime.index)/], $&"],
  [
    "Vite",
    "lib:",
    "rollupOptions: { external: (id) => /node_modules.(?!.*runtime.index)/.test(id) }, $&",
  ],
  ["Rollup", "dir:", 'sanitizeFileName: false, assetFileNames: "100%25 #1/[name][extname]", $&'],
  ["Rolldown", "dir:", 'sanitizeFileName: false, assetFileNames: "100%25 #1/[name][extname]", $&'],
])("%s: %s %s", async (tool, place, setting) => {
  expect(await answersWith(tool, (text) => text.replace(place, setting))).toBe(ANSWERS);
});

testWith("@rollup/plugin-typescript")(
  "Rollup's plugin for TypeScript does not bundle a declaration",
  async () => {
    const { command, files } = TOOLS.Rollup("esm", {}, "src/index.ts");
    const folder = hosted({
      "rollup.config.mjs": `import typescript from "@rollup/plugin-typescript";\n${files["rollup.config.mjs"].replace("plugins: [", "$&typescript(), ")}`,
      "tsconfig.json": {
        compilerOptions: {
          module: "preserve",
          rootDir: "src",
          types: [],
          paths: { "@/*": ["./src/*"] },
        },
        include: ["src"],
      },
      "src/assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
      "src/index.ts": `import one from "./assembly/half"; import other from "@/assembly/half";
export const answers = async () => (await one()).half(7) + (await other()).half(9);`,
    });
    await run(folder, [installed("asc-loader/dist/cli.js"), "init"]);
    await run(folder, command);
    expect(await answersOf(folder, "esm")).toBe("7");
  },
);
