// Both a transformer for Jest and, for imports with a query in CommonJS, a resolver.
import * as pointers from "./hosts/jest/pointers.js";
import * as transformer from "./hosts/jest/transformer.js";

// Node finds the names for an `import` only in a literal of plain variables.
const { createTransformer } = transformer;
const sync = pointers.resolveWithQuery;

export = { createTransformer, sync };
