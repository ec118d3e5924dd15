const fs = require("node:fs");
const path = require("node:path");
const { project, symlink } = require("../support/project");
const {
  createSourceMatcher,
  filesMatching,
  sourcePattern,
} = require("../../dist/core/standalone/sources");

// The root is below a folder named assembly, which must not count, and has the name of a folder in it.
const root = path.resolve("/home/assembly/app");

test.each([
  [
    {},
    ["src/assembly/a.ts", "assembly/.hidden/a.ts", "../other/assembly/a.ts"],
    ["src/a.ts", "src/disassembly/a.ts"],
  ],
  [
    { include: ["**/assembly"] },
    ["assembly/a.ts", "src/assembly/a.ts"],
    ["a.ts", "src/disassembly/a.ts"],
  ],
  [
    { include: ["**/wasm/**/*.ts"], exclude: ["**/old"] },
    ["wasm/a.ts", "a/wasm/b/c.ts"],
    ["old/wasm/a.ts", "a.ts"],
  ],
  [{}, [], ["assembly/a.wasm.d.ts", "assembly/a.js"]],
  [{ include: ["app/wasm"] }, ["app/wasm/deep/a.ts"], ["app/wasm2/a.ts", "assembly/a.ts"]],
  [{ include: ["./src/wasm/**"] }, ["src/wasm/a.ts", "src/wasm/deep/a.ts"], ["src/a.ts"]],
  [
    { include: ["src/one.ts", "**/*.as.ts"] },
    ["src/one.ts", "a.as.ts", "x/y/a.as.ts"],
    ["src/two.ts"],
  ],
  [
    { include: ["src/{a,b}/*.ts"] },
    ["src/a/x.ts", "src/b/x.ts"],
    ["src/c/x.ts", "src/a/deep/x.ts"],
  ],
  [{ include: ["app/[id]/(group)"] }, ["app/[id]/(group)/a.ts"], ["app/a.ts"]],
  [{ include: [path.join(root, "wasm")] }, ["wasm/a.ts"], ["a.ts"]],
  [{ include: ["."], exclude: ["tools"] }, ["a.ts", "src/a.ts"], ["tools/a.ts"]],
  [{ include: [] }, [], ["assembly/a.ts"]],
  [{ exclude: ["**/*.test.ts"] }, ["assembly/a.ts"], ["assembly/a.test.ts"]],
])("%j selects the same files as a function and as a pattern", (filter, sources, others) => {
  const [isSource, pattern] = [createSourceMatcher(root, filter), sourcePattern(root, filter)];
  const all = [...sources, ...others];
  const absolute = (name) => path.resolve(root, name);
  const selectors = [
    (name) => isSource(absolute(name)),
    // Jest gives absolute paths, with backslashes on Windows. Turbopack gives relative ones.
    (name) => pattern.test(absolute(name)),
    (name) => pattern.test(absolute(name).replaceAll("/", "\\")),
    (name) => pattern.test(name),
    (name) => pattern.test(`assembly/app/${name}`),
  ];
  expect(selectors.map((selects) => all.filter(selects))).toEqual(selectors.map(() => sources));
});

test("a path that exists is not also a glob", () => {
  const [own, other] = ["src/(app)/[id]/wasm/a.ts", "src/app/i/wasm/a.ts"];
  const folder = project({ [own]: "", [other]: "" });
  const files = [own, other].map((name) => path.join(folder, name));
  const entry = path.posix.dirname(own);
  for (const [filter, selected] of [
    [{ include: [entry] }, files[0]],
    [{ include: ["src"], exclude: [entry] }, files[1]],
  ]) {
    expect(files.filter(createSourceMatcher(folder, filter))).toEqual([selected]);
    expect(files.filter((file) => sourcePattern(folder, filter).test(file))).toEqual([selected]);
  }
  expect(filesMatching(folder, entry)).toEqual([files[0]]);
});

test.each([[{}], [{ include: ["src/assembly"] }]])(
  "%j reaches what a link leads to, and nothing of the same name",
  (filter) => {
    const names = ["kernels/a.ts", "shared/one.ts", "shared/other.ts", "src/kernels/a.ts"];
    const folder = project(Object.fromEntries(names.map((name) => [name, ""])));
    symlink(folder, "src/assembly", "kernels");
    fs.symlinkSync("../shared/one.ts", path.join(folder, "kernels/one.ts"));
    const files = names.map((name) => path.join(folder, name));
    expect(files.filter(createSourceMatcher(folder, filter))).toEqual(files.slice(0, 2));
    expect(files.filter((file) => sourcePattern(folder, filter).test(file))).toEqual(
      files.slice(0, 2),
    );
  },
);
