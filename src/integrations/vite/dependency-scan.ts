// Vite's search for dependencies, and its bundling of them, would read a source as TypeScript. Vite 8
// does both with Rolldown, and Vite 6 and 7 with esbuild.
import type { Plugin as EsbuildPlugin } from "esbuild";
import { quote } from "../../bindings/syntax.js";
import { messageOf } from "../../common/errors.js";
import type { Vite } from "./types.js";

/** `build` returns the JavaScript of a module, or undefined if the module is not a source. */
export function optimizeDepsWith(
  build: (id: string) => Promise<string> | undefined,
  usesRolldown: boolean,
): Vite.DepOptimizationOptions {
  const name = "asc-loader:dependencies";
  // An error must not end the search. It is shown when the page loads the module.
  const load = (id: string): Promise<string> | undefined =>
    build(id)?.catch((error: unknown) => `throw new Error(${quote(messageOf(error))});`);
  if (usesRolldown) {
    const plugin: Vite.Rolldown.Plugin = {
      name,
      load: (id) => load(id)?.then((code) => ({ code, moduleType: "js" })),
    };
    return { rolldownOptions: { plugins: [plugin] } };
  }
  const plugin: EsbuildPlugin = {
    name,
    setup: ({ onLoad }) =>
      onLoad({ filter: /\.ts$/ }, ({ path, suffix }) =>
        load(path + suffix)?.then((contents) => ({ contents, loader: "js" as const })),
      ),
  };
  return { esbuildOptions: { plugins: [plugin] } };
}
