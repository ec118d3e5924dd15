import type { Imports } from "../loading/load.js";
import { instantiateWithHelpers } from "./assemblyscript-loader.js";
import { connectBare } from "./bare.js";
import { type JsModuleInstance, openModule } from "./module.js";
import type { AnyLoad, Load } from "./own-load.js";
import type { AsLoaderRuntime, PointerExports, ValueExports } from "./types.js";
import { bindUntyped } from "./untyped.js";

export type { Imports, JsModuleInstance, Load };
export * from "./types.js";

export type BoundExports<Module> = ValueExports<Module>;

export interface BoundWasmModuleInstance<Module, ReturnsTarget = Imports> {
  type: "wasm-bound";
  exports: AsLoaderRuntime & ValueExports<Module>;
  unboundExports: PointerExports<Module>;
  importObject: ReturnsTarget;
  instance: WebAssembly.Instance;
  module: WebAssembly.Module;
}

export type BoundModuleInstance<Module, ReturnsTarget = Imports> =
  BoundWasmModuleInstance<Module, ReturnsTarget> | JsModuleInstance<ValueExports<Module>>;

// prettier-ignore
const returnTypes = [
  "NUMBER", "STRING", "INT8ARRAY", "UINT8ARRAY", "INT16ARRAY", "UINT16ARRAY", "INT32ARRAY",
  "UINT32ARRAY", "FLOAT32ARRAY", "FLOAT64ARRAY", "BIGINT64ARRAY", "BIGUINT64ARRAY", "I32ARRAY",
  "I64ARRAY", "STRINGARRAY", "BOOLARRAY", "I32ARRAYARRAY", "I64ARRAYARRAY", "STRINGARRAYARRAY",
  "BOOLARRAYARRAY",
] as const;

/** For code that sets `fn.returnType`, which counts only where `instantiate` was given a URL. */
export const RETURN_TYPES = /* @__PURE__ */ Object.fromEntries(
  /* @__PURE__ */ returnTypes.map((name) => [name, name]),
) as Record<(typeof returnTypes)[number], string>;

/** Instantiates a module whose exports and host functions take and return JavaScript values. */
export function instantiate<Module, ReturnsTarget extends Imports = Imports>(
  module: Module | string | URL,
  load?: AnyLoad,
  imports?: ReturnsTarget,
  fallback?: false,
  supports?: () => boolean,
): Promise<BoundWasmModuleInstance<Module, ReturnsTarget>>;
export function instantiate<Module, ReturnsTarget extends Imports = Imports>(
  module: Module | string | URL,
  load: AnyLoad | undefined,
  imports: ReturnsTarget | undefined,
  fallback: boolean,
  supports?: () => boolean,
): Promise<BoundModuleInstance<Module, ReturnsTarget>>;
export async function instantiate(
  module: unknown,
  load?: AnyLoad,
  imports: Imports = {},
  fallback = false,
  supports?: () => boolean,
): Promise<unknown> {
  const opened = await openModule(module, load, imports, fallback, supports);
  if (opened.type === "js") return opened;
  const { compiled, connect } = opened;
  const { instance, unbound, bound } = await instantiateWithHelpers(
    compiled,
    connect?.(imports) ?? connectBare(compiled, imports),
  );
  return {
    type: "wasm-bound",
    exports: Object.setPrototypeOf(connect ? bound : bindUntyped(unbound), unbound) as object,
    unboundExports: unbound,
    importObject: imports,
    instance,
    module: compiled,
  };
}
