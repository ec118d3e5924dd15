import { createPlugin } from "./hosts/vite/plugin.js";
import type { Vite } from "./hosts/vite/types.js";
import type { IncludingOptions } from "./options/host-options.js";

/** The plugin for Vite and Vitest. */
function asc(options: IncludingOptions = {}): Vite.Plugin {
  return createPlugin(options);
}

// eslint-disable-next-line @typescript-eslint/no-namespace -- the way to export types beside `export =`
declare namespace asc {
  export type Options = IncludingOptions;
}

export = asc;
