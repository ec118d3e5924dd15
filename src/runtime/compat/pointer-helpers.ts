import { instantiate } from "@assemblyscript/loader";
import type { Connection } from "../loading/load.js";

/** Instantiates through `@assemblyscript/loader`, whose exports carry the pointer helpers. */
export async function instantiateWithHelpers(
  module: WebAssembly.Module,
  connection: Connection<object>,
): Promise<{ instance: WebAssembly.Instance; unbound: object; bound: object }> {
  const { instance, exports } = await instantiate(module, connection.imports ?? {});
  return { instance, unbound: exports, bound: connection.finish(instance, module) };
}
