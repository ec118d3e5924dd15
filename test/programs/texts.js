const fc = require("fast-check");

/** An arbitrary text, from a template whose placeholders are arbitraries. */
const text = (strings, ...parts) =>
  fc.tuple(...parts).map((values) => String.raw({ raw: strings }, ...values));

/** One of the choices, which may contain each other up to this depth. */
const nested = (depthIdentifier, maxDepth, ...choices) =>
  fc.oneof({ depthIdentifier, maxDepth, depthSize: "medium" }, ...choices);

module.exports = { nested, text };
