const { checkout } = require("./project");
const { node } = require("./run");

/** Assembles modules in the text format, standing in for other toolchains. */
async function assemble(texts) {
  const script = `import binaryen from "assemblyscript/binaryen";
const binaries = Object.entries(JSON.parse(process.argv[1])).map(([name, text]) => [name, [...binaryen.parseText(text).emitBinary()]]);
console.log(JSON.stringify(binaries));`;
  const printed = await node(["--input-type=module", "-e", script, JSON.stringify(texts)], {
    cwd: checkout,
  });
  return Object.fromEntries(JSON.parse(printed).map(([name, bytes]) => [name, Buffer.from(bytes)]));
}

module.exports = { assemble };
