// Each option has one sentence: in the manual, in the schema, and in the types that an editor shows.
const fs = require("node:fs");
const path = require("node:path");
const ts = require("typescript");
const { loaderSchema } = require("../../dist/options/schema");
const { checkout, project } = require("../support/project");

/** The first sentence of each option's row. The row must also have a type and a default. */
function readRows(text) {
  const rows = [...text.matchAll(/^\| `(\w+)` +\| \S.*? \| \S.*? \| (.*?\.)(?= )/gm)];
  return Object.fromEntries(rows.map(([, name, sentence]) => [name, sentence]));
}

const page = fs.readFileSync(path.join(checkout, "docs/options.md"), "utf8");
const [loaderRows, preprocessRows] = page.split("## asc-loader/preprocess").map(readRows);
const { include, exclude, ...ruleRows } = loaderRows;

test("the manual has exactly the schema's options and sentences", () => {
  const described = Object.entries(loaderSchema.properties).map(([name, { description }]) => [
    name,
    description,
  ]);
  expect(ruleRows).toEqual(Object.fromEntries(described));
});

test("an editor shows the same sentence for every option of every entry point", () => {
  const types = {
    loader: 'import("asc-loader").Options',
    wasm: 'import("asc-loader/wasm").Options',
    preprocess: 'import("asc-loader/preprocess").Options',
    vite: 'Parameters<typeof import("asc-loader/vite")>[0]',
    rollup: 'Parameters<typeof import("asc-loader/rollup")>[0]',
    esbuild: 'Parameters<typeof import("asc-loader/esbuild")>[0]',
    next: 'Parameters<typeof import("asc-loader/next").withAsc>[1]',
    jest: 'Parameters<typeof import("asc-loader/jest").withAsc>[1]',
  };
  const source = Object.entries(types).map(
    ([name, type]) => `type ${name} = NonNullable<${type}>;`,
  );
  const file = path.join(project({ "types.ts": source.join("\n") }), "types.ts");
  const program = ts.createProgram([file], {
    module: ts.ModuleKind.NodeNext,
    strict: true,
    types: [],
  });
  const checker = program.getTypeChecker();
  const shown = Object.fromEntries(
    program.getSourceFile(file).statements.map(({ name }) => {
      const options = checker.getPropertiesOfType(checker.getTypeAtLocation(name));
      const sentenceOf = (option) =>
        ts.displayPartsToString(option.getDocumentationComment(checker)).replace(/\s+/g, " ");
      return [
        name.text,
        Object.fromEntries(options.map((option) => [option.name, sentenceOf(option)])),
      ];
    }),
  );
  const integration = { ...ruleRows, include, exclude };
  expect(shown).toEqual({
    loader: ruleRows,
    wasm: readRows(page.split(/^## /m).find((section) => section.startsWith("Delivery"))),
    preprocess: preprocessRows,
    ...Object.fromEntries(
      ["vite", "rollup", "esbuild", "next", "jest"].map((name) => [name, integration]),
    ),
  });
});
