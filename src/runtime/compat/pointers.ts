import type { Imports } from "../loading/load.js";
import { instantiateWithHelpers } from "./assemblyscript-loader.js";
import { connectBare } from "./bare.js";
import { type JsModuleInstance, openModule } from "./module.js";
import type { AnyLoad } from "./own-load.js";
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
  module: Module | string | URL,
  load?: AnyLoad,
  imports?: Imports,
  fallback?: false,
  supports?: () => boolean,
): Promise<WasmModuleInstance<Module>>;
export function instantiate<Module>(
  module: Module | string | URL,
  load: AnyLoad | undefined,
  imports: Imports | undefined,
  fallback: boolean,
  supports?: () => boolean,
): Promise<ModuleInstance<Module>>;
export async function instantiate(
  module: unknown,
  load?: AnyLoad,
  imports?: Imports,
  fallback = false,
  supports?: () => boolean,
): Promise<unknown> {
  const opened = await openModule(module, load, imports, fallback, supports);
  if (opened.type === "js") return opened;
  const { compiled, connect } = opened;
  const connection = connect?.(imports, { pointers: true }) ?? connectBare(compiled, imports);
  const { instance, unbound } = await instantiateWithHelpers(compiled, connection);
  return { type: "wasm", exports: unbound, instance, module: compiled };
}
