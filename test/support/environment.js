const { TestEnvironment } = require("jest-environment-node");

/** Lets tests use Rspack, an ES module that Node's `require` can load and Jest's cannot. */
module.exports = class extends TestEnvironment {
  constructor(...parameters) {
    super(...parameters);
    this.global.outsideJest = { require, RegExp };
  }
};
