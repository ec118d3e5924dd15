import { instantiate } from "@assemblyscript/loader";
import type { Binding } from "../loading/load.js";

/** Instantiates through `@assemblyscript/loader`, whose exports carry the pointer helpers. */
export async function instantiateWithHelpers(
  module: WebAssembly.Module,
  binding: Binding<object>,
): Promise<{ instance: WebAssembly.Instance; unbound: object; bound: object }> {
  const { instance, exports } = await instantiate(module, binding.imports ?? {});
  return { instance, unbound: exports, bound: binding.finish(instance, module) };
}
