import { configureNext, type NextConfig } from "./integrations/next/configure.js";
import type { IntegrationOptions } from "./options/integration-options.js";

export type Options = IntegrationOptions;

/** Adds the loader to Next's configuration, or to a function or promise that gives one, for both its bundlers. */
export function withAsc<Config extends object>(
  config: Config = {} as Config,
  options: Options = {},
): Config {
  const configure = (plain: unknown): NextConfig => configureNext(plain as NextConfig, options);
  if (typeof config === "function") {
    const make = config as (...given: unknown[]) => unknown;
    return (async (...given: unknown[]) => configure(await make(...given))) as Config;
  }
  return (config instanceof Promise ? config.then(configure) : configure(config)) as Config;
}
