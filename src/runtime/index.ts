export { allocate, type Allocation } from "./memory/allocate.js";
export { dispose } from "./objects/dispose.js";
export type { JsModuleInstance } from "./compat/module.js";
export type { Load } from "./compat/own-load.js";
export { instantiate, type ModuleInstance, type WasmModuleInstance } from "./compat/pointers.js";
export * from "./compat/types.js";
export type { Imports } from "./loading/load.js";
