const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../../../scripts/snippets");
const { writeFiles } = require("../../support/project");
const { attempt, hosted, installed, openOutput, run, webpack } = require("./support/applications");

const page = fs.readFileSync(path.join(__dirname, "../../../docs/integrations.md"), "utf8");
// platforms.test.js runs the other sections.
const sections = readSnippets(page).filter(
  ({ title }) => !/Nuxt|Cloudflare|Other tools/.test(title),
);
const files = Object.assign({}, ...sections.map((snippet) => snippet.files));
const SOURCE = {
  "package.json": {},
  "assembly/half.ts": "export function half(n: i32): i32 { return n / 2; }",
};
const TEST = `import { half } from "./assembly/half.ts?named"; test("half", () => expect(half(7)).toBe(3));`;

test("the set-up for Jest", async () => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "a.test.js": TEST,
    ".babelrc": { presets: ["@babel/preset-env"] },
  });
  expect(
    await run(folder, [installed("jest/bin/jest.js"), "--cacheDirectory", ".cache"]),
  ).toContain("1 passed");
});

test("the set-up for Vitest", async () => {
  const folder = hosted({ ...files, ...SOURCE, "a.test.js": TEST });
  expect(await run(folder, [installed("vitest/vitest.mjs"), "run", "--globals"])).toContain(
    "1 passed",
  );
});

test("the set-up for Next.js", async () => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "app/layout.js": "export default ({ children }) => <html><body>{children}</body></html>;",
    "app/page.js":
      'import { half } from "../assembly/half.ts?named"; export default () => <p>{half(7)}</p>;',
    "tsconfig.json": {
      compilerOptions: { moduleSuffixes: [".wasm.d", ""] },
      exclude: ["**/assembly"],
    },
  });
  await run(folder, [installed("next/dist/bin/next"), "build"]);
  expect(fs.readFileSync(path.join(folder, ".next/server/app/index.html"), "utf8")).toContain(
    "<p>3</p>",
  );
});

test.each(["Rollup", "esbuild"])("the set-up for %s", async (tool) => {
  const folder = hosted({
    ...files,
    ...SOURCE,
    "src/index.js": 'import { half } from "../assembly/half.ts?named"; console.log(half(7));',
  });
  await run(
    folder,
    tool === "Rollup" ? [installed("rollup/dist/bin/rollup"), "-c"] : ["build.mjs"],
  );
  expect(await run(folder, ["dist/index.mjs"])).toBe("3");
});

const workers = readSnippets(
  fs.readFileSync(path.join(__dirname, "../../../docs/workers.md"), "utf8"),
);

test.each(workers)("workers: $title", async ({ files: own, printed }) => {
  const folder = hosted({ ...workers[0].files, ...own });
  await webpack(folder, {}, { limit: 0 });
  const { shows } = await openOutput(
    path.join(folder, "dist"),
    '<!doctype html><p></p><script>console.log = (text) => (document.querySelector("p").textContent = text)</script><script src="main.js"></script>',
  );
  await shows("p", printed.join());
});

test("the guide, with each of its commands", async () => {
  const read = (name) => fs.readFileSync(path.join(__dirname, "../../..", name), "utf8");
  const guide = read("docs/guide.md");
  const steps = [readSnippets(read("README.md"))[0], ...readSnippets(guide)];
  const own = Object.assign({}, ...steps.map((step) => step.files));
  const folder = hosted({ "package.json": {}, ...own });
  const PROGRAMS = {
    webpack: installed("webpack/bin/webpack.js"),
    "asc-loader": installed("asc-loader/dist/cli.js"),
  };
  const commands = [...guide.matchAll(/^(npx|node) (\S+)(.*)$/gm)].map(([, tool, first, rest]) => [
    tool === "npx" ? PROGRAMS[first] : first,
    ...rest.split(" ").filter(Boolean),
  ]);
  const outputs = [];
  for (const command of commands) outputs.push(await run(folder, command));
  expect(outputs).toEqual([
    expect.stringContaining("compiled successfully"),
    "25",
    expect.stringContaining("src/assembly/primes.wasm.d.ts"),
    expect.stringMatching(/pass 1/),
    expect.stringContaining("compiled successfully"),
    expect.stringMatching(/^\d+\.\d times as fast as JavaScript$/),
  ]);

  const source = "src/assembly/primes.ts";
  writeFiles(folder, { [source]: own[source].replace("n < limit", "n <= limit") });
  const { output } = await attempt(folder, commands[3]);
  const [, message, place] = /^Error: (.*)\n +at countPrimes \((.*)\)$/m.exec(guide);
  expect(output).toContain(message);
  expect(output).toContain(`countPrimes (${path.join(folder, place)})`);
});
