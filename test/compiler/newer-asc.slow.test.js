// A later 0.28.x may rename anything that is not public. The build then has to be right, or say why not.
const fs = require("node:fs");
const path = require("node:path");
const { NAMES } = require("../../dist/compiler/asc/names");
const { tryBuild } = require("../support/build");
const { installed, project, symlink, temporaryFolder } = require("../support/project");
const { load } = require("../support/run");

const SOURCE = `class Box { constructor(public text: string) {} }
let chosen: (() => i32) | null = null;
export function choose(callback: () => i32): void { chosen = callback; }
function churn(): i32 { for (let i = 0; i < 3000; i++) new Box(i.toString()); return 0; }
export function kept(): string { const box = new Box((7000).toString()); churn(); return box.text + chosen!().toString(); }
export function fail(): void { const box = new Box(""), other = new Box(""); if (box != other) throw new Error("failed"); }`;

/** A copy of asc, as version 0.28.99, in which `name` has another name. */
function ascWithout(name) {
  const folder = temporaryFolder();
  for (const file of ["package.json", "lib/binaryen.js", "dist/asc.js", "dist/assemblyscript.js"]) {
    const text = fs.readFileSync(path.join(installed("assemblyscript"), file), "utf8");
    const { version } = require("assemblyscript/package.json");
    const renamed = file.startsWith("dist")
      ? text.replace(new RegExp(`(?<![\\w$])${name}\\b`, "g"), `${name}2`)
      : text;
    fs.mkdirSync(path.dirname(path.join(folder, file)), { recursive: true });
    fs.writeFileSync(path.join(folder, file), renamed.replaceAll(`"${version}"`, '"0.28.99"'));
  }
  for (const dependency of ["binaryen", "long"])
    symlink(folder, `node_modules/${dependency}`, installed(dependency));
  return folder;
}

async function buildWithout(name) {
  const folder = project(
    { "index.ts": SOURCE },
    { packages: { assemblyscript: ascWithout(name) } },
  );
  const result = await tryBuild(folder, { options: { optimizeLevel: 2, cache: false } });
  if (result.errors.length > 0) return result;
  const wasm = await load(result).default();
  wasm.choose(() => 1);
  for (let i = 0; i < 3; i++) expect(wasm.kept()).toBe("70001");
  return { ...result, wasm };
}

const namesIn = ({ library = {}, ...objects }) =>
  [...Object.values(objects), ...Object.values(library)].flat();
/** These are also words of WebAssembly, of Binaryen or of the library, so a copy without them cannot compile. */
const COMMON_WORDS =
  /^(call|load|store|unary|binary|unreachable|compile|optimize|call_indirect|runPasses|encode|(memory|atomic|simd)_.*)$/;
const names = [...new Set(Object.values(NAMES).flatMap(namesIn))].filter(
  (name) => !COMMON_WORDS.test(name),
);
const isOnlyFor = (need, name) =>
  Object.keys(NAMES).every((each) => each === need || !namesIn(NAMES[each]).includes(name));

test.each(names)("without %s, a build says so once, and is right if it succeeds", async (name) => {
  const { errors, warnings } = await buildWithout(name);
  const expected = expect.stringContaining(`assemblyscript 0.28.99 has no "${name}"`);
  expect([...errors, ...warnings]).toEqual(isOnlyFor("coverage", name) ? [] : [expected]);
  const isNeeded = ["everything", "callbacks"].some((need) => namesIn(NAMES[need]).includes(name));
  expect(errors).toHaveLength(isNeeded ? 1 : 0);
});

test.each(["~stack_check", "~start", "an_unused_name"])(
  "without %s, a build is as usual",
  async (name) => {
    const { errors, warnings, wasm } = await buildWithout(name);
    expect([...errors, ...warnings]).toEqual([]);
    // Each failure would leave a frame behind, if the stack were not reset.
    for (let i = 0; i < 5000; i++) expect(wasm.fail).toThrow("failed");
    expect(wasm.kept()).toBe("70001");
  },
);
