// Prints the answer of each case of an object graph program, each from a new instance. Corrupted
// memory can make a case hang, so this is a process of its own.
//
//   run-cases.mjs <count> bundle <file>
//   run-cases.mjs <count> asc <asc's arguments>
import { createRequire } from "node:module";

const [count, kind, ...rest] = process.argv.slice(2);
const echo = (value) => value;

async function fromBundle([file]) {
  const instantiate = createRequire(import.meta.url)(file).default;
  return async (name) => {
    const wasm = await instantiate({ app: { host: () => wasm.churn(), echo } });
    return wasm[name](() => wasm.churn());
  };
}

async function fromAsc(parameters) {
  const { default: asc } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await asc.main([...parameters, "--outFile", "out.wasm"], {
    writeFile: (_, content) => void (binary ??= content),
  });
  if (error) throw new Error(String(stderr));
  const module = new WebAssembly.Module(binary);
  return (name) => {
    const abort = (message) => {
      const length = new DataView(exports.memory.buffer).getUint32(message - 4, true);
      throw new Error(Buffer.from(exports.memory.buffer, message, length).toString("utf16le"));
    };
    const imports = { env: { abort }, app: { host: () => exports.churn(), echo } };
    const { exports } = new WebAssembly.Instance(module, imports);
    return exports[name](exports.hostAsCallback.value);
  };
}

const run = await (kind === "bundle" ? fromBundle : fromAsc)(rest);
const answers = [];
for (let index = 0; index < Number(count); index++) {
  try {
    answers.push(await run(`case${index}`));
  } catch (error) {
    // The loader adds the place to an abort's message.
    answers.push(String(error).replace(/ at \S+:\d+:\d+\)?$/, ""));
  }
}
console.log(JSON.stringify(answers));
