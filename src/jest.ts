// Both a transformer for Jest and, for imports with a query in CommonJS, a resolver.
import * as queryFiles from "./integrations/jest/query-files.js";
import * as transformer from "./integrations/jest/transformer.js";

// Node finds the names for an `import` only in a literal of plain variables.
const { createTransformer } = transformer;
const sync = queryFiles.resolveWithQuery;

export = { createTransformer, sync };
