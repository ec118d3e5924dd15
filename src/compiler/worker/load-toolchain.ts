import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import type { Toolchain } from "../asc/toolchain.js";
import type { AscCli, AscModule, Binaryen } from "../asc/types.js";
import { splitEmbedded } from "../binaryen/embedded.js";
import type { Replacement } from "../transforms/module-hooks.js";
import { installModuleHooks, type ModuleHooks } from "../transforms/module-loads.js";

export type LoadedToolchain = Toolchain & { moduleHooks: ModuleHooks };

const WASM_KEY = "asc-loader.binaryen";

function findDependency(installation: string, name: string): string | undefined {
  try {
    return createRequire(path.join(installation, "package.json")).resolve(name);
  } catch {
    return undefined;
  }
}

/**
 * Starts compiling Binaryen's WebAssembly. Returns the rest of its file, changed to read those
 * bytes from a global.
 */
function extractBinaryenWasm(file: string): Replacement | undefined {
  const parts = splitEmbedded(readFileSync(file), `globalThis[Symbol.for("${WASM_KEY}")]`);
  if (!parts) return undefined;
  // V8 compiles the same bytes only once, and does so while the modules load.
  const early = WebAssembly.compile(parts.bytes).catch(() => undefined);
  Object.assign(globalThis, { [Symbol.for(WASM_KEY)]: Object.assign(parts.bytes, { early }) });
  return { url: pathToFileURL(file).href, source: parts.source };
}

/** Call this once on a thread. */
export async function loadToolchain(installation: string): Promise<LoadedToolchain> {
  const binaryenFile = findDependency(installation, "binaryen");
  const hooks = installModuleHooks(binaryenFile ? extractBinaryenWasm(binaryenFile) : undefined);

  const load = (file: string): Promise<unknown> =>
    import(pathToFileURL(path.join(installation, file)).href);
  const { default: binaryen } = (await load("lib/binaryen.js")) as { default: Binaryen };
  hooks.endReplacement();
  Reflect.deleteProperty(globalThis, Symbol.for(WASM_KEY));
  const [cli, as] = (await Promise.all([load("dist/asc.js"), load("dist/assemblyscript.js")])) as [
    AscCli,
    AscModule,
  ];
  return { cli, as, binaryen, moduleHooks: hooks };
}
