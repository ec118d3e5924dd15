module.exports = {
  rootDir: ".",
  transform: {},
  testTimeout: 300_000,
  globalSetup: "<rootDir>/../../support/ensure-built.js",
};
