import { mapConfig } from "./core/standalone/map-config.js";
import { configureNext, type NextConfig } from "./integrations/next/configure.js";
import type { IntegrationOptions } from "./options/integration-options.js";

export type Options = IntegrationOptions;

/** Adds the loader to Next's configuration, or to a function or promise that gives one, for both its bundlers. */
export function withAsc<Config extends object>(
  config: Config = {} as Config,
  options: Options = {},
): Config {
  return mapConfig(config, (plain: NextConfig) => configureNext(plain, options));
}
