import { createPlugin } from "./integrations/vite/plugin.js";
import type { Vite } from "./integrations/vite/types.js";
import type { IncludingOptions } from "./options/integration-options.js";

/** The plugin for Vite and Vitest. */
function asc(options: IncludingOptions = {}): Vite.Plugin {
  return createPlugin(options);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace asc {
  export type Options = IncludingOptions;
}

export = asc;
