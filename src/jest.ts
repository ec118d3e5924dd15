// `withAsc` for Jest's configuration. This module is also the transformer and the resolver that it adds.
import { mapConfig } from "./core/standalone/map-config.js";
import { configureJest, type JestConfig } from "./integrations/jest/configure.js";
import * as queryFiles from "./integrations/jest/query-files.js";
import * as transformer from "./integrations/jest/transformer.js";
import type { IntegrationOptions } from "./options/integration-options.js";

/** Adds the loader to Jest's configuration, or to a function or promise that gives one. */
function withAsc<Config extends object>(
  config: Config = {} as Config,
  options: IntegrationOptions = {},
): Config {
  return mapConfig(config, (plain: JestConfig) => configureJest(plain, options));
}

// Node finds the names for an `import` only in a literal of plain variables.
const { createTransformer } = transformer;
const sync = queryFiles.resolveWithQuery;

export = { createTransformer, sync, withAsc };
