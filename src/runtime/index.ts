export { allocate, type Allocation } from "./values/allocate.js";
export type { JsModuleInstance, Load } from "./compat/module.js";
export { instantiate, type ModuleInstance, type WasmModuleInstance } from "./compat/pointers.js";
export type { AsLoaderRuntime, Pointer, PointerExports, ValueExports } from "./compat/types.js";
export type { Imports } from "./loading/load.js";
