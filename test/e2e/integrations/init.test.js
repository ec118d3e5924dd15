const fs = require("node:fs");
const path = require("node:path");
const { writeFiles } = require("../../support/project");
const { attempt, hosted, installed, openOutput, run } = require("./support/applications");

const BIN = installed(".bin/asc-loader");
const TSC = installed("typescript/bin/tsc");
const SOURCE = `export function half(n: i32): i32 { return n / 2; }
export function clear(
  // @ts-ignore: TypeScript allows no decorator here
  @js.inout bytes: Uint8Array,
): void { bytes.fill(0); }
export class Image {
  @js.view pixels: Uint8Array = new Uint8Array(4);
  fill(@js.inout target: Uint8Array): void { let unused = <u8>0; target.set(this.pixels); }
}`;

const read = (folder, name) => fs.readFileSync(path.join(folder, name), "utf8");
const edit = (folder, name, change) => writeFiles(folder, { [name]: change(read(folder, name)) });
const contents = (folder) =>
  Object.fromEntries(
    fs
      .readdirSync(folder, { recursive: true })
      .filter(
        (name) => !name.startsWith("node_modules") && fs.statSync(path.join(folder, name)).isFile(),
      )
      .map((name) => [name, read(folder, name)]),
  );

/** Runs `init` dry, in earnest and again. Returns the lines that it has printed for each file. */
async function init(folder) {
  const before = contents(folder);
  expect(await run(folder, ["init", "--dry-run"], BIN)).toMatch(/Would change[^]*Would write/);
  expect(contents(folder)).toEqual(before);
  const output = await run(folder, ["init"], BIN);
  const after = contents(folder);
  expect(await run(folder, ["init"], BIN)).toContain("already set up");
  expect(contents(folder)).toEqual(after);
  const paragraphs = [...output.matchAll(/^Add to (.*):\n((?: .*\n?)+)/gm)];
  return Object.fromEntries(
    paragraphs.map(([, file, lines]) => [file, lines.trim().split(/\n */)]),
  );
}

test("create-vite's react-ts template type-checks, lints, builds and runs", async () => {
  const parent = hosted({});
  await run(parent, [
    installed("create-vite/index.js"),
    "app",
    "--template",
    "react-ts",
    "--no-interactive",
  ]);
  const folder = path.join(parent, "app");
  writeFiles(folder, {
    "src/assembly/half.ts": SOURCE,
    "src/App.tsx": `import instantiate from "./assembly/half";
const { half } = await instantiate();
export default function App() { return <p>{half(7).toFixed(1)}</p>; }`,
  });
  const original = read(folder, "tsconfig.app.json");
  const { "vite.config.ts": vite, ".oxlintrc.json": linter } = await init(folder);
  expect(read(folder, "tsconfig.app.json")).toBe(
    original
      .replace(/\n {2}\},/, ',\n    "moduleSuffixes": [".wasm.d", ""]$&')
      .replace('["src"]', '$&,\n  "exclude": ["src/assembly"]'),
  );
  await run(folder, [TSC, "-b"]);
  await run(folder, [TSC, "--noEmit", "-p", "src/assembly"]);

  edit(
    folder,
    "vite.config.ts",
    (text) => `${vite[0]}\n${text.replace("plugins: [", vite[1].replace("],", ", "))}`,
  );
  edit(folder, ".oxlintrc.json", (text) => text.replace("{", `{${linter[0]}`));
  await run(folder, [installed("oxlint/bin/oxlint"), "--deny-warnings"]);
  await run(folder, [TSC, "-b"]);
  await run(folder, [installed("vite/bin/vite.js"), "build"]);
  await (await openOutput(path.join(folder, "dist"))).shows("p", "3.0");
});

test("so does create-next-app's", async () => {
  const parent = hosted({});
  const flags =
    "--ts --eslint --app --empty --no-tailwind --skip-install --disable-git --yes".split(" ");
  await run(parent, [installed("create-next-app/dist/index.js"), "app", ...flags]);
  const folder = path.join(parent, "app");
  // The packages are in a folder above, and Turbopack finds its root by the lock file.
  fs.rmSync(path.join(parent, "package.json"));
  writeFiles(folder, {
    "assembly/half.ts": SOURCE,
    "app/page.tsx": `import instantiate from "@/assembly/half";
export default async function Page() { return <p>{(await instantiate()).half(7).toFixed(1)}</p>; }`,
  });
  const { "next.config.ts": next, "eslint.config.mjs": linter } = await init(folder);
  edit(
    folder,
    "next.config.ts",
    (text) =>
      `${next[0]}\n${text.replace(/export default.*/, next[1].replace("config", "nextConfig"))}`,
  );
  edit(folder, "eslint.config.mjs", (text) => text.replace("defineConfig([", `$&${linter[0]}`));
  await run(folder, [installed("eslint/bin/eslint.js"), "--max-warnings=0"]);
  expect(await run(folder, [installed("next/dist/bin/next"), "build"])).not.toContain(
    "asc-loader:",
  );
  expect(read(folder, ".next/server/app/index.html")).toContain("<p>3.0</p>");
});

test("and a webpack project whose tsconfig.json inherits, and has a byte-order mark and CRLF", async () => {
  const folder = hosted({
    "package.json": { devDependencies: { webpack: "*" } },
    "base.json": {
      compilerOptions: { strict: true, module: "preserve", types: [], rootDir: "src" },
      exclude: ["src/old"],
    },
    "tsconfig.json": '\uFEFF{\r\n\t"extends": "./base.json", // shared\r\n}\r\n',
    "src/old/broken.ts": "const n: number = '';",
    "src/assembly/half.ts": SOURCE,
    "src/index.ts":
      'import create from "./assembly/half"; void create().then(({ half }) => console.log(half(7)));',
  });
  const [imports, , rule, , exclude] = (await init(folder))["the configuration of webpack"];
  expect(read(folder, "tsconfig.json")).toBe(
    '\uFEFF{\r\n\t"extends": "./base.json", // shared\r\n\t"compilerOptions": { "moduleSuffixes": [".wasm.d", ""] },\r\n\t"exclude": ["src/old", "src/assembly"],\r\n}\r\n',
  );
  writeFiles(folder, {
    "webpack.config.js": `${imports}
module.exports = { mode: "production", target: "node", resolve: { extensions: [".ts", ".js"] },
  module: { rules: [${rule} { test: /\\.ts$/, ${exclude} loader: "ts-loader" }] } };`,
  });
  await run(folder, [TSC, "--noEmit"]);
  await run(folder, [installed("webpack/bin/webpack.js")]);
  expect(await run(folder, ["dist/main.js"])).toBe("3");
});

test.each([
  [{}, "Found no AssemblyScript"],
  [{ "assembly/a.ts": SOURCE, "tsconfig.json": "[]" }, "tsconfig.json must be a JSON object"],
  [
    { "assembly/a.ts": SOURCE, "tsconfig.json": '{\n"include": [' },
    "tsconfig.json:2 is not valid JSON",
  ],
  [{ "assembly/a.ts": SOURCE, "package.json": { "asc-loader": { limit: 0 } } }, 'not "limit"'],
])("a project that cannot be set up is left as it is: %#", async (files, message) => {
  const folder = hosted(files);
  const before = contents(folder);
  const { status, output } = await attempt(folder, ["init"], BIN);
  expect([status, output, contents(folder)]).toEqual([1, expect.stringContaining(message), before]);
});
