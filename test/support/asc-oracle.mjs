// Runs plain asc in each folder, and prints the globals that it exports: null if it fails.
import asc from "assemblyscript/asc";

const results = [];
for (const folder of process.argv.slice(2)) {
  process.chdir(folder);
  let binary;
  const { error, stderr } = await asc
    .main(["index.ts", "--outFile", "out.wasm", "--target", "debug"], {
      writeFile: (name, content) => void (binary ??= content),
    })
    .catch((reason) => ({ error: reason }));
  if (error) {
    results.push(null);
    continue;
  }
  const { exports } = (await WebAssembly.instantiate(binary)).instance;
  const values = Object.entries(exports).map(([name, item]) => [name, item.value ?? "present"]);
  results.push({ ...Object.fromEntries(values), warned: String(stderr).includes("AS102") });
}
console.log(JSON.stringify(results));
