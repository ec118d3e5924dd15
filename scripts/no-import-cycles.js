// An ESLint rule that refuses import cycles among TypeScript files. It counts `import type` too, which
// eslint-plugin-import's `no-cycle` ignores: a reader has to follow those as well.
const fs = require("node:fs");
const path = require("node:path");
const typescript = require("typescript");

function resolve(importer, request) {
  const file = path.resolve(path.dirname(importer), request).replace(/\.js$/, ".ts");
  return request.startsWith(".") && fs.existsSync(file) ? file : undefined;
}

function importsOf(file) {
  const { importedFiles } = typescript.preProcessFile(fs.readFileSync(file, "utf8"));
  return importedFiles.flatMap(({ fileName }) => resolve(file, fileName) ?? []);
}

/** The shortest chain of imports from one file to another, if there is one. */
function findChain(from, to, imports) {
  const chains = new Map([[from, [from]]]);
  for (const [file, chain] of chains) {
    if (file === to) return chain;
    if (!imports.has(file)) imports.set(file, importsOf(file));
    for (const next of imports.get(file)) if (!chains.has(next)) chains.set(next, [...chain, next]);
  }
  return undefined;
}

module.exports = {
  create(context) {
    const imports = new Map();
    const check = ({ source }) => {
      const imported = source && resolve(context.filename, source.value);
      const chain = imported && findChain(imported, context.filename, imports);
      if (!chain) return;
      const names = chain.map((file) => path.relative(context.cwd, file));
      context.report({ node: source, message: `Import cycle: ${names.join(" -> ")}` });
    };
    return { ImportDeclaration: check, ExportNamedDeclaration: check, ExportAllDeclaration: check };
  },
};
