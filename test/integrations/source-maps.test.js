const path = require("node:path");
const { build } = require("../support/build");
const { project } = require("../support/project");
const { load } = require("../support/run");

const folder = project({}, { fixture: "basic" });
const buildWith = (devtool, options, mode = "development") =>
  build(folder, { entry: "./greet.ts", devtool, mode, options });

async function mapUrlOf(result) {
  const [section] = WebAssembly.Module.customSections(
    await load(result).compile(),
    "sourceMappingURL",
  );
  return (
    section &&
    Buffer.from(section)
      .toString("latin1")
      .replace(/^[\x80-\xff]*[^]/, "")
  );
}

const mapsIn = ({ assets }) => Object.keys(assets).filter((name) => name.endsWith(".wasm.map"));

test.each([
  ["development", {}],
  ["production", { name: "[hash:6]/a b.[contenthash].wasm", outputPath: "static" }],
])("in %s the binary's URL leads to the map", async (mode, options) => {
  const result = await buildWith("source-map", { limit: 0, ...options }, mode);
  const [binary] = result.binaries;
  const name = path.posix.join(path.posix.dirname(binary), decodeURI(await mapUrlOf(result)));
  expect([mapsIn(result), result.info[binary].related.sourceMap]).toEqual([[name], name]);
  const { sources, sourcesContent } = JSON.parse(result.assets[name]);
  expect(sourcesContent[sources.indexOf("greet.ts")]).toContain('"Hello, "');
});

test("without a devtool for it there is no map", async () => {
  for (const [devtool, sourceMap] of [[false], [undefined], ["eval"], ["source-map", false]]) {
    const result = await buildWith(devtool, { limit: 0, sourceMap });
    expect([mapsIn(result), await mapUrlOf(result)]).toEqual([[], undefined]);
  }
});

test("of a list of devtools, the one for scripts counts", async () => {
  const listed = (css, javascript) => [
    { type: "css", use: css },
    { type: "javascript", use: javascript },
  ];
  expect(mapsIn(await buildWith(listed("source-map", "eval"), { limit: 0 }))).toEqual([]);
  expect(
    await mapUrlOf(await buildWith(listed("hidden-source-map", "source-map"), { limit: 0 })),
  ).toMatch(/\.map$/);
});

test("hidden- leaves the URL out, and nosources- the sources", async () => {
  const hidden = await buildWith("hidden-nosources-source-map", { limit: 0 });
  expect(await mapUrlOf(hidden)).toBeUndefined();
  expect(Object.keys(JSON.parse(hidden.assets[mapsIn(hidden)[0]])).sort()).toEqual([
    "mappings",
    "names",
    "sources",
    "version",
  ]);
});

test("an inlined binary carries its map in development, outside the limit", async () => {
  const emitted = await buildWith(false, { limit: 0 });
  const result = await buildWith("cheap-source-map", {
    limit: emitted.assets[emitted.binaries[0]].length + 1,
  });
  expect(result.binaries).toEqual([]);
  const [, data] = (await mapUrlOf(result)).split("data:application/json;base64,");
  expect(JSON.parse(Buffer.from(data, "base64")).sources).toContain("greet.ts");
});

test("no map rides in a production bundle or binary", async () => {
  expect(
    await mapUrlOf(await buildWith("source-map", { limit: true }, "production")),
  ).toBeUndefined();
  expect(await mapUrlOf(await buildWith("inline-source-map", { limit: 0 }, "production"))).toMatch(
    /^greet\.\w+\.wasm\.map$/,
  );
});
