import { instantiateModule, type JsModuleInstance, type Load } from "./module.js";
import { instantiateWithHelpers } from "./pointer-helpers.js";
import type { AsLoaderRuntime, PointerExports, ValueExports } from "./types.js";
import type { Imports } from "../loading/load.js";

export type { Imports, JsModuleInstance, Load };
export type { AsLoaderRuntime, Pointer, PointerExports, ValueExports } from "./types.js";

export interface BoundWasmModuleInstance<Module, Given = Imports> {
  type: "wasm-bound";
  exports: AsLoaderRuntime & ValueExports<Module>;
  unboundExports: PointerExports<Module>;
  importObject: Given;
  instance: WebAssembly.Instance;
  module: WebAssembly.Module;
}

export type BoundModuleInstance<Module, Given = Imports> =
  BoundWasmModuleInstance<Module, Given> | JsModuleInstance<ValueExports<Module>>;

// prettier-ignore
const returnTypes = [
  "NUMBER", "STRING", "INT8ARRAY", "UINT8ARRAY", "INT16ARRAY", "UINT16ARRAY", "INT32ARRAY",
  "UINT32ARRAY", "FLOAT32ARRAY", "FLOAT64ARRAY", "BIGINT64ARRAY", "BIGUINT64ARRAY", "I32ARRAY",
  "I64ARRAY", "STRINGARRAY", "BOOLARRAY", "I32ARRAYARRAY", "I64ARRAYARRAY", "STRINGARRAYARRAY",
  "BOOLARRAYARRAY",
] as const;

/** For code that sets `fn.returnType`, which has no effect: the compiler knows every type. */
export const RETURN_TYPES = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ returnTypes.map((name) => [name, name]),
) as Record<(typeof returnTypes)[number], string>;

/** Instantiates a module whose exports and host functions take and return JavaScript values. */
export function instantiate<Module, Given extends Imports = Imports>(
  module: Module,
  load?: Load,
  imports?: Given,
  fallback?: false,
  supports?: () => boolean,
): Promise<BoundWasmModuleInstance<Module, Given>>;
export function instantiate<Module, Given extends Imports = Imports>(
  module: Module,
  load: Load | undefined,
  imports: Given | undefined,
  fallback: boolean,
  supports?: () => boolean,
): Promise<BoundModuleInstance<Module, Given>>;
export function instantiate(
  module: unknown,
  load?: Load,
  imports: Imports = {},
  fallback = false,
  supports?: () => boolean,
): Promise<unknown> {
  return instantiateModule(module, load, imports, fallback, supports, async (compiled, connect) => {
    const { instance, unbound, bound } = await instantiateWithHelpers(compiled, connect(imports));
    return {
      type: "wasm-bound",
      exports: Object.setPrototypeOf(bound, unbound) as object,
      unboundExports: unbound,
      importObject: imports,
      instance,
      module: compiled,
    };
  });
}
