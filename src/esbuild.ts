import type { Plugin } from "esbuild";
import { createPlugin } from "./integrations/esbuild/plugin.js";
import type { IntegrationOptions } from "./options/integration-options.js";

/** The plugin for esbuild and tsup. */
function asc(options: IntegrationOptions = {}): Plugin {
  return createPlugin(options);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace asc {
  export type Options = IntegrationOptions;
}

export = asc;
