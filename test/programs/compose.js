// Makes whole programs: one to three pieces, built in one of the ways that must not change an answer.
//
// A piece is a function from those settings to:
//
// - `source`, for the entry, and perhaps more `files`. `@host` marks an import;
// - `host`, the JavaScript of each import;
// - `check`, statements on `wasm` that are both JavaScript and TypeScript, and use checks.js;
// - `types`, more statements that are only type-checked;
// - `exports`, the names that it exports other than by a declaration.
//
// In all of these, `#` becomes the piece's number, which keeps the pieces' names apart.
const fc = require("fast-check");
const { arity, fixed } = require("./pieces");
const { positioned } = require("./positions");

const often = (common, ...others) => fc.constantFrom(common, common, common, ...others);

/** With these, and after one `__collect()`, the collector works at every allocation. */
const COLLECTORS = {
  "our collector": ["ASC_GC_STRESS=1"],
  "a whole cycle": ["ASC_GC_GRANULARITY=1", "ASC_GC_SWEEPFACTOR=2000000000", "ASC_GC_IDLEFACTOR=0"],
  "one step": ["ASC_GC_GRANULARITY=0", "ASC_GC_IDLEFACTOR=0"],
};

/** Source that has asc's collector overwrite what it frees, as ours does, so that using it cannot go unseen. */
function overwritingFor(use) {
  if (!use.some((alias) => alias.startsWith("ASC_GC_GRANULARITY"))) return "";
  return `@global function __finalize(object: usize): void {
  memory.fill(object, 0xa5, load<u32>(object - 4));
}
__collect();`;
}

const anySettings = fc
  .record({
    mode: often("development", "production"),
    runtime: often("marksweep", "incremental", "minimal", "stub"),
    collector: fc.constantFrom(undefined, undefined, "a whole cycle", "one step"),
    abort: often(true, false),
    named: often(false, true),
    dce: often(false, true),
    form: often("async", "sync", "fallback"),
    limit: fc.boolean(),
  })
  .map((settings) => ({
    ...settings,
    collector: {
      marksweep: settings.collector && "our collector",
      incremental: settings.collector,
    }[settings.runtime],
  }));

const anyPiece = fc.oneof(
  { weight: 5, arbitrary: positioned },
  { weight: 4, arbitrary: fc.constantFrom(...fixed) },
  { weight: 1, arbitrary: arity },
);

const HELPERS = `import { allocate } from "asc-loader/runtime";
import { fails, instanceOf, notes, present, same, untyped } from "../checks";`;

function application({ named }, request, host, statements) {
  const imports = host.length > 0 ? `{ host: { ${host.map((entry) => entry.join(": "))} } }` : "";
  return `${HELPERS}
${named ? `import * as wasm from "${request}";\nimport { attach } from "./host";` : `import instantiate from "${request}";`}
export default async function run() {
  ${named ? "attach(wasm);" : `const wasm = await instantiate(${imports});`}
  ${statements.map((text) => `{ ${text} }`).join("\n  ")}
}`;
}

function compose(settings, makers) {
  const { mode, runtime, collector, abort, named, dce, form, limit } = settings;
  const pieces = makers.map((make, index) =>
    JSON.parse(JSON.stringify(make(settings)).replaceAll("#", `_${index}`)),
  );
  const source = pieces
    .map((piece) => piece.source)
    .join("\n")
    .replace(/@host (declare \w+ (\w+))/g, `@external("${named ? "./host.js" : "host"}", "$2") $1`);
  const declared = source.matchAll(/(?:^|; )export (?:abstract )?\w+ (\w+)/gm);
  const kept = [
    ...[...declared].map(([, name]) => name),
    ...pieces.flatMap((piece) => piece.exports ?? []),
  ];
  const host = pieces.flatMap((piece) => Object.entries(piece.host ?? {}));
  const checks = pieces.map(({ check }) => check);
  const use = [...(abort ? [] : ["abort="]), ...(COLLECTORS[collector] ?? [])];
  const decorators = source.includes("@js.inout") ? ["--transform", "asc-loader/transform"] : [];

  return {
    title: `${pieces.map(({ name }) => name).join(" + ")}, with ${JSON.stringify(settings)}`,
    mode,
    withoutWebAssembly: form === "fallback",
    forAsc: [
      "--runtime",
      runtime.replace("marksweep", "incremental"),
      ...use.flatMap((alias) => ["--use", alias]),
      ...decorators,
    ],
    options: {
      runtime,
      use,
      limit,
      sync: form === "sync",
      fallback: form === "fallback",
      exportType: named ? "named" : "factory",
      declaration: true,
      cache: false,
    },
    files: {
      ...Object.assign({}, ...pieces.map(({ files }) => files)),
      ...(collector && { "collector.ts": overwritingFor(use) }),
      "index.ts": `${collector ? 'import "./collector";\n' : ""}${source}
${dce ? 'export function dropped(text: string[]): string { return text.join(""); }' : ""}`,
      "host.js": `${HELPERS}
let wasm;
export const attach = (exports) => (wasm = exports);
${host.map(([name, text]) => `export const ${name} = ${text};`).join("\n")}`,
      "host.d.ts": "export function attach(exports: object): void;",
      "app.js": application(settings, `./index.ts${dce ? `?dce=1&${kept.join("&")}` : ""}`, host, [
        ...checks,
        `same("dropped" in wasm, false);`,
      ]),
      "typed.ts": application(settings, "./index", host, [
        ...checks,
        ...pieces.map(({ types }) => types ?? ""),
      ]),
    },
  };
}

/** `count` programs. The first have one fixed piece each, so that every one of those is also met alone. */
function samplePrograms(seed, count) {
  const drawn = fc.sample(
    fc.tuple(anySettings, fc.array(anyPiece, { minLength: 1, maxLength: 3 })),
    { seed, numRuns: count, unbiased: true },
  );
  return drawn.map(([settings, pieces], index) =>
    compose(settings, index < fixed.length ? [fixed[index]] : pieces),
  );
}

/** A program of one fixed piece, in the default settings but for `settings`. */
function programOf(name, settings = {}) {
  const all = {
    mode: "development",
    runtime: settings.collector ? "incremental" : "marksweep",
    abort: true,
    limit: true,
    ...settings,
  };
  return compose(all, [fixed.find((make) => make(all).name === name)]);
}

module.exports = { COLLECTORS, overwritingFor, programOf, samplePrograms };
