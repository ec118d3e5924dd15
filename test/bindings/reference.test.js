// The glue and the declaration of a few modules are committed, so that a review shows how they change.
// UPDATE_REFERENCE=1 npx jest reference.test writes them anew.
const fs = require("node:fs");
const path = require("node:path");
const { build } = require("../support/build");
const { checkout, project } = require("../support/project");

const references = path.join(checkout, "fixtures/reference");

test.each(fs.readdirSync(references))("the output for %s is the committed one", async (name) => {
  const committed = (file) => path.join(references, name, file);
  const folder = project({ "index.ts": fs.readFileSync(committed("index.ts")) });
  const options = { limit: 0, name: "[name].wasm", declaration: true };
  const { stats } = await build(folder, { target: "web", options });
  const glue = [...stats.compilation.modules].find(({ resource }) =>
    resource?.endsWith("index.ts"),
  );
  const output = {
    "glue.js": String(glue.originalSource().source()).replace(
      /"[^"]*\/dist\//g,
      '"asc-loader/dist/',
    ),
    "index.wasm.d.ts": fs.readFileSync(path.join(folder, "index.wasm.d.ts"), "utf8"),
  };
  for (const [file, text] of Object.entries(output)) {
    if (process.env.UPDATE_REFERENCE) fs.writeFileSync(committed(file), text);
    expect(text).toBe(fs.readFileSync(committed(file), "utf8"));
  }
});
