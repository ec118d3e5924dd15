// Both a transformer for Jest and, for imports with a query in CommonJS, a resolver.
import { resolveWithQuery } from "./hosts/jest/pointers.js";
import { createTransformer } from "./hosts/jest/transformer.js";

export = { createTransformer, sync: resolveWithQuery };
