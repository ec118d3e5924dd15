// The program in fixtures/coverage, and istanbul's own figures for the same code as TypeScript.
const fs = require("node:fs");
const path = require("node:path");
const babel = require("@babel/core");
const { createInstrumenter } = require("istanbul-lib-instrument");

const folder = path.join(__dirname, "../../fixtures/coverage");
const FILES = Object.fromEntries(
  ["assembly/index.ts", "assembly/parts.ts"].map((name) => [
    name,
    fs.readFileSync(path.join(folder, name), "utf8"),
  ]),
);

/** Two groups of calls, for two test files. */
const CALLS = [
  `for (const value of [-1, 0, 0]) exports.sign(value);
   for (const count of [0, 1, 2]) exports.name(count);
   exports.loops(9);`,
  `exports.narrows(true); exports.narrows(false);
   exports.functions(1); exports.functions(1, 0); exports.hints(1);
   try { exports.fails(2); } catch {}`,
];

/** Runs `assembly/index.ts` as TypeScript, once for each group of calls, and gives istanbul's data. */
function istanbulCoverage(files, groups) {
  const instrumenter = createInstrumenter({
    esModules: true,
    parserPlugins: ["typescript"],
    coverageGlobalScope: "scope",
    coverageGlobalScopeFunc: false,
  });
  const scope = {};
  const load = (name) => {
    const instrumented = instrumenter.instrumentSync(
      files[name].replaceAll("@inline", "       "),
      name,
    );
    const { code } = babel.transformSync(instrumented, {
      filename: name,
      presets: ["@babel/preset-typescript"],
      plugins: ["@babel/plugin-transform-modules-commonjs"],
      cwd: __dirname,
    });
    const exports = {};
    new Function("exports", "require", "scope", code)(
      exports,
      (request) => load(`assembly/${request.slice(2)}.ts`),
      scope,
    );
    return exports;
  };
  for (const calls of groups) new Function("exports", calls)(load("assembly/index.ts"));
  return scope.__coverage__;
}

/** Lists each statement, function and branch of a file with its place and its count. */
function listCounts({ statementMap, fnMap, branchMap, s, f, b }) {
  const at = ({ start, end }) => `${start.line}:${start.column}-${end.line}:${end.column}`;
  return [
    ...Object.entries(statementMap).map(([key, place]) => `statement ${at(place)}: ${s[key]}`),
    ...Object.entries(fnMap).map(
      ([key, { name, loc }]) => `function ${name} ${at(loc)}: ${f[key]}`,
    ),
    ...Object.entries(branchMap).map(
      ([key, { type, loc, locations }]) =>
        `${type} ${loc.start.line}:${loc.start.column}, ${locations.map(({ start }) => `${start.line}:${start.column}`)}: ${b[key]}`,
    ),
  ].sort();
}

/** The same for a whole report, by each file's path from `root`. */
function listReport(report, root) {
  return Object.fromEntries(
    Object.entries(report).map(([file, data]) => [
      root ? path.relative(root, file).replaceAll("\\", "/") : file,
      listCounts(data),
    ]),
  );
}

module.exports = { CALLS, FILES, istanbulCoverage, listReport };
