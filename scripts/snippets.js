// The code blocks of the docs are files, named by their first line. `// => text` is what they print.
// `<!-- continues: Title -->` gives a section the files of an earlier one.

const { parse } = require("jsonc-parser");

/** Gives, for each section of a page that has code, its files and the lines that they must print. */
function readSnippets(markdown) {
  const earlier = new Map();
  return markdown
    .replaceAll("\r\n", "\n")
    .split(/^(?=## )/m)
    .flatMap((section) => {
      const title = section.slice(0, section.indexOf("\n"));
      const blocks = [...section.matchAll(/^```(?:js|ts|jsonc)\n([^]*?)^```$/gm)].map(
        ([, code]) => code,
      );
      const files = blocks.map((code) => {
        const name = /^\/\/ ([\w./-]+\.\w+)\n/.exec(code)?.[1];
        if (!name)
          throw new Error(`A code block under "${title}" does not start with its file's name`);
        // A package.json cannot have the comment.
        return [name, name.endsWith("package.json") ? JSON.stringify(parse(code)) : code];
      });
      const printed = [...blocks.join("").matchAll(/\/\/ => (.*)/g)].map(([, line]) => line);
      const continued = /<!-- continues: (.*) -->/.exec(section)?.[1];
      const all = { ...earlier.get(`## ${continued}`), ...Object.fromEntries(files) };
      earlier.set(title, all);
      return blocks.length > 0 ? [{ title, files: all, printed }] : [];
    });
}

module.exports = { readSnippets };
