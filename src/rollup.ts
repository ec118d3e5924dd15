import { createPlugin } from "./integrations/rollup/plugin.js";
import type { IntegrationOptions } from "./options/integration-options.js";

/** The plugin for Rollup, Rolldown and tsdown. */
function asc(options: IntegrationOptions = {}): { name: string } {
  return createPlugin(options);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace asc {
  export type Options = IntegrationOptions;
}

export = asc;
