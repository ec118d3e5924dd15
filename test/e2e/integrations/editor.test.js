const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../../../scripts/snippets");
const { checkout, writeFiles } = require("../../support/project");
const { attempt, hosted, installed, run, testWith } = require("./support/applications");
const { openEditor } = require("./support/editors");

const CLI = installed("asc-loader/dist/cli.js");
const FILES = {
  "tsconfig.json": {
    compilerOptions: { strict: true, module: "preserve", target: "es2022", types: [] },
  },
  "src/assembly/index.ts": `export { Counter } from "./counter";
class Point { x: f64; y: f64 }
export enum Side { Left, Right }
export function half(n: i32): i32 { return n / 2; }
export function norm(points: Point[]): Point { return points[half(0)]; }`,
  "src/assembly/counter.ts": `export class Counter {
  count: i32;
  /* é */ next(): i32 { return ++this.count; }
}`,
  "src/app.ts": `import instantiate from "./assembly/index";
const wasm = await instantiate();
const counter = new wasm.Counter();
wasm.half(counter.count + counter.next());
wasm.norm([]).y + wasm.Side.Right;`,
};

describe.each(["typescript", "typescript7"])("%s", (name) => {
  testWith(name)(
    "goes from a use to the AssemblyScript, also after its line has moved",
    async () => {
      const folder = hosted(FILES);
      await run(folder, [CLI, "init"]);
      const declaration = path.join(folder, "src/assembly/index.wasm.d.ts");
      const committed = fs.readFileSync(declaration, "utf8");
      writeFiles(folder, { "src/assembly/index.ts": `\n\n${FILES["src/assembly/index.ts"]}` });
      await run(folder, [CLI, "types"]);
      expect(fs.readFileSync(declaration, "utf8")).toBe(committed);

      const editor = await openEditor(name, folder);
      try {
        for (const [use, place] of [
          ["half(", "index.ts: half(n: i32)"],
          ["norm(", "index.ts: norm(points"],
          ["Counter()", "counter.ts: Counter {"],
          ["count +", "counter.ts: count: i32"],
          ["next(", "counter.ts: next(): i32"],
          ["y +", "index.ts: y: f64"],
          ["Right", "index.ts: Right }"],
        ]) {
          expect(await editor.ask("definition", "src/app.ts", use)).toEqual([
            expect.stringContaining(place),
          ]);
        }
        for (const command of ["references", "rename"]) {
          expect(await editor.ask(command, "src/app.ts", "half(")).toEqual(
            ["app.ts: half(counter", "index.ts: half(0)", "index.ts: half(n"].map((start) =>
              expect.stringContaining(start),
            ),
          );
        }
      } finally {
        editor.close();
      }

      fs.rmSync(`${declaration}.map`);
      await run(folder, [CLI, "types", "--check"]);
      await run(folder, [installed(`${name}/bin/tsc`), "--noEmit"]);
    },
  );

  testWith(name)(
    "finds no error in the manual's sources, the examples and the benchmark",
    async () => {
      const read = (...parts) => fs.readFileSync(path.join(checkout, ...parts), "utf8");
      const namesIn = (folder, pattern) =>
        fs
          .readdirSync(path.join(checkout, folder), { recursive: true })
          .filter((each) => pattern.test(each))
          .map((each) => `${folder}/${each}`);
      const snippets = ["README.md", ...namesIn("docs", /\.md$/)].flatMap((page) =>
        readSnippets(read(page)),
      );
      const sources = [
        ...snippets.flatMap(({ files }, index) =>
          Object.entries(files).map(([file, text]) => [`${index}/${file}`, text]),
        ),
        ...["examples", "bench/programs"]
          .flatMap((folder) => namesIn(folder, /\.ts$/))
          .map((file) => [file, read(file)]),
      ].filter(
        ([file, text]) => /assembly\/[^.]*\.ts$/.test(file) && !/json-as|as-bignum/.test(text),
      );
      expect(sources.length).toBeGreaterThan(50);

      const folder = hosted({
        "assembly/first.ts":
          "class Point { x: f64; y: f64 }\nexport function text(n: u64): string { return n.toString() + Number.EPSILON.toString(); }",
      });
      await run(folder, [CLI, "init"]);
      // The manual's two ways round: a comment above a decorator, and a declaration of a name from `use`.
      const ignoring = (text) => text.replace(/^.*(?<![*"\w])@\w.*$/gm, "// @ts-ignore\n$&");
      writeFiles(
        folder,
        Object.fromEntries(sources.map(([file, text]) => [`assembly/${file}`, ignoring(text)])),
      );
      writeFiles(folder, { "assembly/names.d.ts": "declare const LEVEL: i32;" });
      const { output } = await attempt(folder, [
        installed(`${name}/bin/tsc`),
        "--noEmit",
        "-p",
        "assembly",
      ]);
      expect(output).toBe("");
    },
  );
});
