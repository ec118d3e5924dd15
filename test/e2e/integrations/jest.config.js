module.exports = {
  rootDir: ".",
  transform: {},
  testTimeout: 300_000,
  maxWorkers: "100%",
  globalSetup: "<rootDir>/support/install.js",
  globalTeardown: "<rootDir>/support/remove.js",
};
