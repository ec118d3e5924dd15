// The code of a few modules is committed, so that a review shows what a change does to it.
// UPDATE_REFERENCE=1 npm test -- reference writes it anew.
const fs = require("node:fs");
const path = require("node:path");
const { checkout } = require("../support/project");
const { node } = require("../support/run");

const folder = path.join(checkout, "fixtures/passes");
const builds = fs
  .readdirSync(folder)
  .filter((name) => name.endsWith(".ts"))
  .flatMap((name) => ["production", "development"].map((mode) => [path.join(folder, name), mode]));

test("the code of each fixture is the committed one, in both modes", async () => {
  const script = `const { showCode } = require("./scripts/show-code");
Promise.all(${JSON.stringify(builds)}.map((build) => showCode(...build))).then((all) => console.log(JSON.stringify(all)));`;
  JSON.parse(await node(["-e", script], { cwd: checkout })).forEach((text, index) => {
    const [source, mode] = builds[index];
    const file = source.replace(/ts$/, `${mode}.wat`);
    if (process.env.UPDATE_REFERENCE) fs.writeFileSync(file, text);
    expect(text).toBe(fs.readFileSync(file, "utf8"));
  });
});
