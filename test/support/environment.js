const { TestEnvironment } = require("jest-environment-node");

/** Copies a configuration for code outside the sandbox, whose `instanceof` knows only its own classes. */
function adopt(value) {
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "RegExp") return new RegExp(value.source, value.flags);
  if (tag === "Array") return Array.from(value, adopt);
  if (typeof value === "function" && !(value instanceof Function)) {
    return function (...values) {
      return value.apply(this, values);
    };
  }
  const isPlain = tag === "Object" && value.constructor?.name === "Object";
  return isPlain
    ? Object.fromEntries(Object.entries(value).map(([key, part]) => [key, adopt(part)]))
    : value;
}

/**
 * Lets tests load the bundlers with Node's own `require`. Jest's would load webpack and the loader anew for
 * each file, with a new compiler thread that has to warm up, and cannot load Rspack at all.
 */
module.exports = class extends TestEnvironment {
  constructor(...parameters) {
    super(...parameters);
    this.global.outsideJest = { require, adopt, env: process.env };
  }
};
