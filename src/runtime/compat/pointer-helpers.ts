import type { Connection } from "../loading/load.js";

/** Instantiates through `@assemblyscript/loader`, whose exports carry the pointer helpers. */
export async function instantiateWithHelpers(
  module: WebAssembly.Module,
  connection: Connection<object>,
): Promise<{ instance: WebAssembly.Instance; unbound: object; bound: object }> {
  // Late, since it needs a `TextDecoder` to load, which jsdom lacks and `allocate` does without.
  const { instantiate } = await import(/* webpackMode: "eager" */ "@assemblyscript/loader");
  const { instance, exports } = await instantiate(module, connection.imports ?? {});
  return { instance, unbound: exports, bound: connection.finish(instance, module) };
}
