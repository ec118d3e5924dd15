module.exports = {
  roots: ["<rootDir>/test"],
  // These have a script of their own.
  testPathIgnorePatterns: ["<rootDir>/test/hosts/"],
  // The tests use the built package, as users do.
  transform: {},
  testTimeout: 120_000,
  // The default would leave one of two cores idle, since the compiler's thread often waits.
  maxWorkers: "100%",
  testEnvironment: "<rootDir>/test/support/environment.js",
  globalSetup: "<rootDir>/test/support/global-setup.js",
};
