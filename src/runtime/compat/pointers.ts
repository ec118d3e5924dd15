import type { Imports } from "../loading/load.js";
import { instantiateModule, type JsModuleInstance, type Load } from "./module.js";
import { instantiateWithHelpers } from "./pointer-helpers.js";
import type { PointerExports, ValueExports } from "./types.js";

export interface WasmModuleInstance<Module> {
  type: "wasm";
  exports: PointerExports<Module>;
  instance: WebAssembly.Instance;
  module: WebAssembly.Module;
}

export type ModuleInstance<Module> =
  WasmModuleInstance<Module> | JsModuleInstance<ValueExports<Module>>;

/** Instantiates a module whose exports and host functions take and return pointers. */
export function instantiate<Module>(
  module: Module,
  load?: Load,
  imports?: Imports,
  fallback?: false,
  supports?: () => boolean,
): Promise<WasmModuleInstance<Module>>;
export function instantiate<Module>(
  module: Module,
  load: Load | undefined,
  imports: Imports | undefined,
  fallback: boolean,
  supports?: () => boolean,
): Promise<ModuleInstance<Module>>;
export function instantiate(
  module: unknown,
  load?: Load,
  imports?: Imports,
  fallback = false,
  supports?: () => boolean,
): Promise<unknown> {
  return instantiateModule(module, load, imports, fallback, supports, async (compiled, connect) => {
    const connection = connect(imports, { pointers: true });
    const { instance, unbound } = await instantiateWithHelpers(compiled, connection);
    return { type: "wasm", exports: unbound, instance, module: compiled };
  });
}
