const { build } = require("../support/build");
const { installed, project } = require("../support/project");
const { load } = require("../support/run");

test("assemblyscript 0.27.37", async () => {
  const packages = { assemblyscript: installed("assemblyscript-0.27") };
  const version = 'export const version = ASC_VERSION_MINOR; export * from "./index";';
  const classes = project({ "entry.ts": version }, { fixture: "classes", packages });
  for (const [mode, hidden] of [
    ["development", []],
    ["production", []],
    ["development", ["WebAssembly"]],
  ]) {
    const wasm = await load(
      await build(classes, { entry: "./entry.ts", mode, options: { fallback: hidden.length > 0 } }),
      { hidden },
    ).default();
    const counter = new wasm.Counter(1).add(undefined, "a");
    const team = wasm.echoTeam({ lead: null, members: new Map([["a", counter]]) });
    expect([wasm.version.value, team.members.get("a").value, wasm.makeShape(2).area()]).toEqual([
      27, 8, -1,
    ]);
  }
});
