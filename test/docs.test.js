const fs = require("node:fs");
const path = require("node:path");
const { readSnippets } = require("../scripts/snippets");
const { build } = require("./support/build");
const { checkout, installed, project, writeFiles } = require("./support/project");
const { node } = require("./support/run");

const pages = [
  "README.md",
  ...fs
    .readdirSync(path.join(checkout, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const read = (page) => fs.readFileSync(path.join(checkout, page), "utf8");
// These pages need other tools, or a browser. test/e2e/integrations/docs.test.js runs them.
const snippets = pages
  .filter((page) => !["docs/guide.md", "docs/integrations.md", "docs/workers.md"].includes(page))
  .flatMap((page) => readSnippets(read(page)).map((snippet) => ({ page, ...snippet })));
const CONFIG = "webpack.config.cjs";

// A section that shows no configuration has the README's.
test.each(snippets)("$page, $title", async ({ files, printed }) => {
  const packages = Object.fromEntries(
    ["ts-loader", "typescript", "json-as"].map((name) => [name, installed(name)]),
  );
  const folder = project({ [CONFIG]: snippets[0].files[CONFIG], ...files }, { packages });
  const { assets } = await build(folder, {
    ...require(path.join(folder, CONFIG)),
    mode: "development",
    target: "node",
    output: { library: undefined },
  });
  writeFiles(path.join(folder, "dist"), assets);
  expect(printed).not.toEqual([]);
  expect((await node(["dist/main.js"], { cwd: folder })).split("\n")).toEqual(printed);
  if ("tsconfig.json" in files)
    await node([installed("typescript/bin/tsc"), "--noEmit"], { cwd: folder });
});

test("every link between the pages leads somewhere", () => {
  const broken = pages.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? path.join(path.dirname(page), file) : page;
        const anchors = () =>
          read(target)
            .match(/^#+ .*/gm)
            .map((line) =>
              line
                .toLowerCase()
                .replace(/^#+ |[^\w -]/g, "")
                .replaceAll(" ", "-"),
            );
        return fs.existsSync(path.join(checkout, target)) && (!anchor || anchors().includes(anchor))
          ? []
          : `${page}: ${link}`;
      },
    ),
  );
  expect(broken).toEqual([]);
});

test("snippets are found in a page with CRLF line endings", () => {
  const page = read("README.md");
  expect(readSnippets(page.replace(/\r?\n/g, "\r\n"))).toEqual(readSnippets(page));
  expect(readSnippets(page)).not.toEqual([]);
});
