import { createPlugin } from "./integrations/vite/plugin.js";
import type { Vite } from "./integrations/vite/types.js";
import type { IntegrationOptions } from "./options/integration-options.js";

/** The plugin for Vite and Vitest. */
function asc(options: IntegrationOptions = {}): Vite.Plugin {
  return createPlugin(options);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace asc {
  export type Options = IntegrationOptions;
}

export = asc;
