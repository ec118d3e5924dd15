const { checkout } = require("./project");
const { node } = require("./run");

/** Assembles modules in the text format, standing in for other toolchains. `features` are Binaryen's. */
async function assemble(texts, features = []) {
  const script = `import binaryen from "assemblyscript/binaryen";
const [texts, features] = JSON.parse(process.argv[1]);
const binaries = Object.entries(texts).map(([name, text]) => {
  const module = binaryen.parseText(text);
  for (const feature of features) module.setFeatures(module.getFeatures() | binaryen.Features[feature]);
  return [name, [...module.emitBinary()]];
});
console.log(JSON.stringify(binaries));`;
  const printed = await node(
    ["--input-type=module", "-e", script, JSON.stringify([texts, features])],
    {
      cwd: checkout,
    },
  );
  return Object.fromEntries(JSON.parse(printed).map(([name, bytes]) => [name, Buffer.from(bytes)]));
}

module.exports = { assemble };
