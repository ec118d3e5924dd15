import type { Connection } from "../loading/load.js";
import type { Raw, RawFunction } from "../memory/heap.js";

/** The helpers' own error names a flag of asc's command line. */
function explainMissingRuntime(helpers: Record<string, unknown>, own: WebAssembly.Exports): void {
  for (const [name, helper] of Object.entries(helpers)) {
    if (!name.startsWith("__") || name in own || typeof helper !== "function") continue;
    helpers[name] = (...values: Raw[]): Raw => {
      try {
        return (helper as RawFunction)(...values);
      } catch (error) {
        if (!String(error).includes("--exportRuntime")) throw error;
        throw new Error(
          `${name}() needs the module's runtime. Set the loader option \`exportRuntime: true\`.`,
          { cause: error },
        );
      }
    };
  }
}

/** Instantiates through `@assemblyscript/loader`, whose exports carry the pointer helpers. */
export async function instantiateWithHelpers(
  module: WebAssembly.Module,
  connection: Connection<object>,
): Promise<{ instance: WebAssembly.Instance; unbound: object; bound: object }> {
  // Imported late, because it needs `TextDecoder`, which jsdom lacks. `allocate` has to work
  // without it.
  const { instantiate } = await import(/* webpackMode: "eager" */ "@assemblyscript/loader");
  const { instance, exports } = await instantiate(module, connection.imports ?? {});
  if (!instance.exports.__new) explainMissingRuntime(exports, instance.exports);
  return { instance, unbound: exports, bound: connection.finish(instance, module) };
}
